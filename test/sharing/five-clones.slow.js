// Five clones act and share in an order taken from a seed, some at the same time. `AIT_TEST_SEEDS=4,5` runs others.
import process from 'node:process';
import test from 'ava';
import fc from 'fast-check';
import {eventLine, readEventLines, recordId} from '../helpers/records.js';
import {createRepository} from '../helpers/sandbox.js';
import {addLines, historyOf} from '../helpers/team.js';

const memory = `refs/ait/memory/${recordId('1')}`;

/** An action may be refused, as when another clone has discarded the attempt. It must not break. */
async function attemptTo(clone, ...arguments_) {
	const {exitCode, stderr} = await clone.ait(...arguments_);
	if (exitCode !== 0 && !/is applied|forgotten|held|not its code|No attempt/iu.test(stderr)) {
		throw new Error(`git ait ${arguments_.join(' ')}: ${stderr}`);
	}
}

const actions = {
	run: async ({clone, step}) => clone.run(`echo ${step} > file-${step}`),
	resume: async ({clone, id, step}) => attemptTo(clone, 'resume', id, '--', 'sh', '-c', `echo ${step} > more-${step}`),
	promote: async ({clone, id, step}) => attemptTo(clone, 'promote', id, '--to', `branch-${step}`),
	discard: async ({clone, id}) => attemptTo(clone, 'discard', id),
	remember: async ({clone, step}) => addLines(clone, memory, [eventLine(step, 'noted', {})]),
	forget: async ({clone, id}) => clone.json('forget', id, '--local'),
};

const sharing = [
	async clone => clone.json('sync'),
	async clone => clone.json('push'),
	async clone => clone.json('fetch'),
	async (clone, other) => Promise.all([clone.json('sync'), other.json('sync')]),
	async clone => clone.sh('git push -q origin "refs/ait/*" || :; git fetch -q --no-prune origin "refs/ait/*:refs/ait/*" || :'),
];

async function recordIds(folder, prefix = 'refs/ait/attempts') {
	const refs = await folder.refs(prefix);
	return refs.map(ref => ref.slice(-26));
}

for (const seed of (process.env.AIT_TEST_SEEDS ?? '1').split(',').map(Number)) {
	test(`five clones end with the same history (seed ${seed})`, async t => {
		const repo = await createRepository(t);
		const origin = await repo.withOrigin();
		const clones = [repo, ...await Promise.all([1, 2, 3, 4].map(async number => repo.colleague(`clone-${number}`)))];
		await repo.sh('git ait run -- touch first; git ait run -- touch second; git ait push');
		await Promise.all(clones.slice(1).map(async clone => clone.json('fetch')));

		const names = ['run', 'run', 'resume', 'resume', 'resume', 'promote', 'promote', 'discard', 'discard', 'remember', 'remember', 'forget'];
		const [order] = fc.sample(fc.noBias(fc.shuffledSubarray(names, {minLength: names.length})), {seed, numRuns: 1});
		const choices = fc.sample(fc.noBias(fc.tuple(fc.nat(4), fc.nat(999), fc.nat(4), fc.nat(4))), {seed, numRuns: names.length});
		const written = new Map();
		const forgotten = new Set();
		for (const [step, [actor, pick, sharer, way]] of choices.entries()) {
			const clone = clones[actor];
			const known = await recordIds(clone);
			const id = known[pick % known.length];
			await actions[order[step]]({clone, id, step});
			written.set(id, [...written.get(id) ?? [], ...await readEventLines(clone, id)]);
			if (order[step] === 'forget') {
				forgotten.add(id);
			}

			await sharing[way](clones[sharer], clones[(sharer + 1) % 5]);
		}

		await Promise.all(clones.map(async clone => clone.json('sync')));
		for (const clone of clones) {
			t.like(await clone.json('sync'), {rejected: [], skipped: []});
		}

		const history = await historyOf(origin);
		t.deepEqual(await Promise.all(clones.map(async clone => historyOf(clone))), clones.map(() => history));
		t.like(await recordIds(origin), {length: 4});
		t.like(await origin.git('show', `${memory}:events.jsonl`).then(text => text.split('\n')), {length: 2});
		for (const [id, lines] of written) {
			const final = await readEventLines(origin, id);
			t.true(forgotten.has(id) ? final.length === 1 && final[0].includes('"forgotten"') : lines.every(line => final.includes(line)), id);
		}

		const listed = await clones[4].json('list');
		for (const {id, head} of listed.filter(({id, status}) => status === 'succeeded' && !forgotten.has(id))) {
			t.is(await origin.git('rev-parse', `refs/ait/heads/${id}`), head);
		}
	});
}
