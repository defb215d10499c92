// Two agents and a person take random turns in one checkout, beside a model of who wrote each line.
import fc from 'fast-check';
import {Conversation, promptsOf} from './conversation.js';

const fileNames = ['one.js', 'two.js'];
const commonLines = ['return null;', 'count += 1;', 'await flush("all");'];

const styles = [
	({text, depth}) => '    '.repeat(depth) + text,
	({text, depth}) => '\t'.repeat(depth) + text.replaceAll('"', '\'').replace(/;$/u, ''),
];

class Interleaving {
	/** A file is a list of functions, and a function is a list of lines, each with the prompt that wrote it. */
	files = new Map(fileNames.map(name => [name, []]));
	style = 0;
	serial = 0;
	commits = 0;
	log = [];

	constructor(repo, seed) {
		this.repo = repo;
		this.dice = fc.sample(fc.noBias(fc.nat(1_000_000)), {seed, numRuns: 5000});
		this.agents = [new Conversation(repo), new Conversation(repo)];
	}

	below(limit) {
		return this.dice.pop() % limit;
	}

	pick(items) {
		return items[this.below(items.length)];
	}

	newLine(owner) {
		this.serial++;
		return {text: `const value${this.serial} = load("key${this.serial}");`, depth: 1, owner};
	}

	newFunction(owner) {
		const line = (text, depth = 0) => ({text, depth, owner});
		const body = [this.newLine(owner), this.below(2) ? this.newLine(owner) : line(this.pick(commonLines), 1)];
		return [line(`function step${this.serial}(input) {`), ...body, line('}')];
	}

	render(lines) {
		return lines.map(line => `${styles[this.style](line)}\n`).join('');
	}

	text(file) {
		return this.render(this.files.get(file).flat());
	}

	save() {
		this.repo.write(Object.fromEntries(fileNames.map(file => [file, this.text(file)])));
	}

	/** Changes the model. If the change is inside one function, returns that function's text before and after. */
	change(file, owner) {
		const functions = this.files.get(file);
		const kind = functions.length < 2 ? 'add' : this.pick(['add', 'add', 'insert', 'replace', 'remove']);
		this.log.push(`${owner ?? 'person'}: ${kind} in ${file}`);
		if (kind === 'add') {
			functions.splice(this.below(functions.length + 1), 0, this.newFunction(owner));
		} else if (kind === 'remove') {
			functions.splice(this.below(functions.length), 1);
		} else {
			const lines = this.pick(functions);
			const from = this.render(lines);
			lines.splice(1 + this.below(lines.length - 2), kind === 'replace' ? 1 : 0, this.newLine(owner));
			return {from, to: this.render(lines)};
		}
	}

	async turn() {
		const agent = this.pick(this.agents);
		const prompt = `Prompt ${this.log.length} of agent ${this.agents.indexOf(agent)}`;
		await agent.prompt(prompt);
		for (let left = 1 + this.below(2); left > 0; left--) {
			const file = this.pick(fileNames);
			const edit = this.change(file, prompt);
			await (edit ? agent.edit(file, edit.from, edit.to) : agent.write(file, this.text(file)));
		}

		agent.answer();
	}

	edit() {
		this.change(this.pick(fileNames), null);
		this.save();
	}

	move() {
		const [from, to] = [this.files.get(this.pick(fileNames)), this.files.get(this.pick(fileNames))];
		const moved = from.splice(this.below(from.length || 1), 1);
		to.splice(this.below(to.length + 1), 0, ...moved);
		this.save();
	}

	format() {
		this.style = 1 - this.style;
		this.save();
	}

	async commit(flags = '') {
		this.commits++;
		await this.repo.sh(`git commit -qam "Commit ${this.commits}" --allow-empty ${flags}`);
	}

	/** Leaves out the functions that were never committed, each by the toss of a coin. */
	async commitSome() {
		const committed = await this.repo.git('show', ...fileNames.map(file => `HEAD:${file}`));
		for (const [file, functions] of this.files) {
			const staged = functions.filter(([{text}]) => committed.includes(text) || this.below(2));
			this.repo.write({[file]: this.render(staged.flat())});
		}

		await this.commit();
		this.save();
	}

	async amend() {
		await this.commit(this.commits > 0 ? '--amend' : '');
	}

	async squash() {
		if (Number(await this.repo.git('rev-list', '--count', 'HEAD')) > 3) {
			await this.repo.sh('git reset -q --soft HEAD~2; git commit -q --allow-empty -m Squashed');
		}
	}

	async rebase() {
		await this.repo.sh('git rebase -q --autostash --force-rebase --keep-empty start');
	}

	async read() {
		await this.repo.json('list');
	}

	async judge() {
		const lines = [];
		for (const [file, functions] of this.files) {
			const found = await promptsOf(this.repo, file);
			lines.push(...functions.flat().map(({text, owner}, index) => ({
				at: `${file}:${index + 1}`, text, owner, found: found[index],
			})));
		}

		return lines;
	}
}

const actions = [...'turn turn turn turn turn edit edit edit'.split(' '), ...'move format commit commit commitSome amend squash rebase read'.split(' ')];

/** Every line is judged twice: at the end, and after one more commit. A line is wrong if it is given to a prompt that did not write it. */
export async function playInterleaving(repo, seed, steps = 24) {
	const play = new Interleaving(repo, seed);
	play.save();
	await repo.sh('git add -A; git commit -qm Empty; git tag start');
	for (let step = 0; step < steps; step++) {
		const action = play.pick(actions);
		play.log.push(action);
		await play[action]();
	}

	const uncommitted = await play.judge();
	await play.commit();
	const lines = [...uncommitted, ...await play.judge()];
	return {
		log: play.log,
		agentLines: lines.filter(({owner}) => owner !== null).length,
		wrong: lines.filter(({owner, found}) => found !== null && found !== owner),
		missed: lines.filter(({owner, found}) => found === null && owner !== null),
	};
}
