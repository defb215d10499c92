// Makes many attempts quickly, through the store's own writer: one pack and one transaction for thousands.
import {ulid} from 'ulid';
import {ObjectBatch} from '../../source/git/objects/batch.js';
import {updateRefs} from '../../source/git/commands/refs.js';
import {openRepository} from '../../source/git/repository.js';
import {prepareAmendment} from '../../source/store/records/append.js';
import {refName} from '../../source/store/refs/names.js';
import {openListedStore} from '../../source/store/store.js';
import {pagesOf} from '../../source/system/lists.js';

// Outside the bundle, secretlint keeps a mark for every scan and searches them all at the next.
performance.mark = () => {};

/** Each sketch has `title`, `file` and `time`, and may have `prompt`, `answer`, `agent`, `reason` and a `change` of its own. Returns the ids. */
export async function plantAttempts(machine, sketches) {
	const repository = await openRepository(machine.folder.root);
	const store = await openListedStore(repository, new Map());
	const [first, tree] = machine.sh('first=$(git rev-list --max-parents=0 HEAD); echo $first; git ls-tree $first').split(/\n(.*)/su);
	const entries = tree.split('\n').map(row => row.split(/\s/u)).map(([mode, , oid, name]) => ({mode, oid, name}));
	const ids = [];
	for (const page of pagesOf(sketches, 5000)) {
		const batch = new ObjectBatch(repository);
		const updates = [];
		for (const {title, prompt = title, answer, agent = 'codex', reason, file, time, change} of page) {
			const id = ulid(time).toLowerCase();
			const {base, head} = change ?? {base: first, head: batch.commit({tree: batch.files({[file.replaceAll('/', '-')]: `${title} ${id}\n`}, entries), parents: [first], message: title})};
			const files = [{
				path: file, status: 'added', additions: 1, deletions: 0,
			}];
			const events = Object.entries({
				created: {
					intent: {id: ulid(time).toLowerCase(), title}, agent, command: [agent, prompt], prompt, base,
				},
				started: {},
				conversation: {
					part: id, agent, model: 'model-1', prompts: [prompt], answer, usage: {inputTokens: 9000, outputTokens: 400}, toolCalls: 7, filesRead: [file], filesWritten: [file], commands: ['npm test'],
				},
				captured: {
					base, head, commits: [head], files, ...change,
				},
				ended: {status: 'succeeded', exitCode: 0},
				...(reason && {discarded: {reason}}),
			}).map(([type, data]) => ({type, data}));
			const refs = (reason ? ['code'] : ['code', 'sharedCode', 'publishedCode']).map(kind => ({ref: refName(kind, id), to: head}));
			const prepared = await prepareAmendment(store, batch, {
				id, tips: {}, events: [], facts: {},
			}, {events, refs, facts: {isOwn: true, code: {base, head}, foundations: [base]}});
			updates.push(...prepared.updates);
			ids.push(id);
		}

		await batch.write();
		await updateRefs(repository, updates);
		// What the product does by itself, in the background, after every fifty runs.
		machine.sh('git pack-refs --all');
	}

	return ids;
}
