// Random work by a user and by agents, with random decisions in between. The model is only a list of what was
// written: each text is unique, so it can be searched for afterwards.
import process from 'node:process';
import test from 'ava';
import fc from 'fast-check';
import {createRepository} from '../helpers/sandbox.js';

const seeds = process.env.AIT_TEST_SEEDS?.split(',').map(Number) ?? [1, 2, 3];

const file = fc.constantFrom('a', 'b', 'c', 'd', 'new', 'folder/inner', 'dev.db', 'folder/local.db');
const pick = fc.nat();
const step = (weight, kind, fields = {}) => ({weight, arbitrary: fc.record({kind: fc.constant(kind), pick, ...fields}, {noNullPrototype: true})});
const anyStep = fc.oneof(
	step(4, 'edit', {file, stage: fc.boolean()}),
	step(2, 'commit'),
	step(5, 'run', {
		file, other: file, dirty: fc.boolean(), ending: fc.constantFrom('', 'git add -A; git commit -qm Agent --allow-empty', 'exit 3', 'kill -9 $PPID'),
	}),
	step(1, 'open', {file}),
	step(6, 'decide', {command: fc.constantFrom(['apply'], ['apply'], ['apply', '--squash'], ['apply', '--no-commit'], ['promote', '--to', 'side'])}),
	step(3, 'decide', {command: fc.constantFrom(['discard'], ['discard'], ['recover'], ['rebase'], ['rebase', '--abort'])}),
	step(1, 'rewind'),
	step(3, 'undo'),
	step(1, 'cleanup'),
);

class World {
	attempts = [];
	/** What the user wrote must stay where they put it. What an agent wrote must be somewhere. */
	users = [];
	agents = [];
	outcomes = new Set();

	constructor(t, repo) {
		Object.assign(this, {t, repo});
	}

	/** A shell command that adds a new text at the top or bottom of a file. */
	writing(list, name, atTop) {
		const text = `written-${this.users.length + this.agents.length}-end`;
		list.push({name, text});
		return `mkdir -p folder; touch ${name}; ${atTop ? `{ echo ${text}; cat ${name}; } >.tmp; mv .tmp ${name}` : `echo ${text} >>${name}`}`;
	}

	/** Runs a command that may be held, in which case, as for any that does not land, the checkout must not change. */
	async ait(...arguments_) {
		const before = await this.repo.state();
		const {exitCode, stderr} = await this.repo.ait(...arguments_);
		this.outcomes.add(`${arguments_[0]} ${exitCode}`);
		this.t.notRegex(stderr, /git [\w-]+ failed|Cannot read|undefined|ENOENT/u, arguments_.join(' '));
		if (exitCode !== 0 || !['apply', 'undo'].includes(arguments_[0])) {
			this.t.deepEqual(await this.repo.state(), before, arguments_.join(' '));
		}
	}

	async edit({file, stage, pick}) {
		await this.repo.sh(this.writing(this.users, file, pick % 2) + (stage && !file.endsWith('.db') ? `; git add ${file}` : ''));
	}

	async commit() {
		await this.repo.sh('git add -A; git commit -qm User --allow-empty');
	}

	async run({file, other, dirty, ending, pick}) {
		// The script is in a file, so that the texts are not found again in the record of the command.
		this.repo.write({'../agent': [this.writing(this.agents, file, pick % 2), this.writing(this.agents, other, false), ending].join('\n')});
		await this.ait('run', ...(dirty ? ['--dirty'] : []), '--', 'sh', this.repo.path('../agent'));
		const [{id}] = await this.repo.json('list');
		this.attempts.push(id);
	}

	async open({file, pick}) {
		this.repo.write({'../agent': this.writing(this.agents, file, false)});
		await this.ait('open', this.choose(pick), '--', 'sh', this.repo.path('../agent'));
	}

	async decide({command: [name, ...flags], pick}) {
		await this.ait(name, this.choose(pick), ...flags);
	}

	async rewind({pick}) {
		await this.ait('rewind', this.choose(pick), String(pick % 2));
	}

	async undo() {
		await this.ait('undo');
	}

	async cleanup() {
		await this.ait('cleanup', '--apply');
	}

	choose(number) {
		return this.attempts.at(-1 - (number % Math.min(this.attempts.length, 3)));
	}

	async verify(context) {
		const {t, repo} = this;
		const inRefs = await repo.sh('git rev-list --objects --all --no-object-names | git cat-file --batch | grep -a written- || true');
		const onDisk = await repo.sh('grep -rhs written- ../repo.ait .git/ait-kept || true');
		t.deepEqual(this.users.filter(({name, text}) => !repo.has(name) || !repo.read(name).includes(text)), [], context);
		t.deepEqual(this.agents.filter(({text}) => !inRefs.includes(text) && !onDisk.includes(text)), [], context);
	}
}

for (const seed of seeds) {
	test(`every byte written is in place or recoverable (seed ${seed})`, async t => {
		const body = '1\n2\n3\n4\n';
		const repo = await createRepository(t, {
			files: {
				a: body, b: body, c: body, d: body, '.gitignore': '*.db\n',
			},
		});
		const world = new World(t, repo);
		const steps = [{
			kind: 'run', file: 'a', other: 'dev.db', pick: 0,
		}, ...fc.sample(anyStep, {seed, numRuns: 40})];

		for (const [index, next] of steps.entries()) {
			await world[next.kind](next);
			await world.verify(`after step ${index}: ${JSON.stringify(next)}`);
		}

		// With every workspace gone and git's own safety nets emptied, it must all still be there.
		for (const id of world.attempts) {
			await world.ait('discard', id);
		}

		await world.cleanup();
		await repo.sh('git reflog expire --expire=now --all; git gc --quiet --prune=now; git fsck --no-dangling');
		await world.verify('at the end');
		t.false(repo.has('../repo.ait'));
		t.true(world.outcomes.has('apply 0'));
	});
}
