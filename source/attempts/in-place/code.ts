// Adds new edits to those of a conversation, and works out its code again.
import {changedFiles} from '../../git/commands/diff.js';
import {ignoredAmong} from '../../git/commands/ls-files.js';
import {anything} from '../../git/commands/refs.js';
import {mainCheckout, type Repository} from '../../git/repository.js';
import {markCarried} from '../../provenance/edits/carry.js';
import {readLinesOnDisk} from '../../provenance/uncommitted.js';
import type {Attempt} from '../../store/attempt.js';
import type {Amendment} from '../../store/records/append.js';
import type {Edit} from '../../store/records/edits.js';
import {refName} from '../../store/refs/names.js';
import {groupBy} from '../../system/lists.js';
import {resolveEdit} from '../conversation/file-change.js';
import type {FirstEdit} from './base.js';
import type {SeenEdit} from './gather-edits.js';
import type {Located, Places} from './places.js';
import type {Replay} from './replay.js';

export type LocatedEdit = SeenEdit & Located;

const maxListedFiles = 2000;

/**
Only those of files that a commit could hold. What an agent writes to an ignored file, such as `.env`, is not kept.
*/
export async function editsInCheckouts(repository: Repository, places: Places, seen: readonly SeenEdit[]) {
	const located = seen.flatMap((edit): LocatedEdit[] => {
		const place = places.locate(edit.file);
		return place && place.path !== '' && !place.path.includes('\n') ? [{...edit, ...place}] : [];
	});
	const ignored = await ignoredAmong(mainCheckout(repository), [...new Set(located.map(({path}) => path))]);
	return located.filter(({path}) => !ignored.has(path));
}

export function describeFirstEdit({path, edit, before}: LocatedEdit): FirstEdit {
	const {hunks} = resolveEdit(edit, {before, expected: null, onDisk: () => ''});
	return {path, added: hunks.flatMap(({rows}) => rows.filter(row => row.startsWith('+')).map(row => row.slice(1)))};
}

/** All of the conversation's edits. The new ones are made in `replay` too. */
export async function addEdits(
	replay: Replay,
	earlier: readonly Edit[],
	located: readonly LocatedEdit[],
): Promise<Edit[]> {
	const added: Edit[] = [];
	for (const {turn, time, root, path, edit, before, isByCommand} of located) {
		const expected = await replay.linesOf(path);
		const {hunks, kind, isGuess} = resolveEdit(edit, {
			before,
			expected: edit.form === 'hunks' ? null : expected?.join('\n') ?? null,
			onDisk: () => readLinesOnDisk({root}, path).join('\n'),
		});
		const evidence = isByCommand ? 'command' : 'exact';
		const resolved: Edit = {
			turn, time, path, kind, hunks, evidence: isGuess ? 'guess' : evidence,
		};
		await replay.apply(resolved);
		added.push(resolved);
	}

	const all = [...earlier, ...added];
	const turns = new Set(added.map(({turn}) => turn));
	for (const ofOneTurn of groupBy(all.filter(({turn}) => turns.has(turn)), ({turn}) => turn).values()) {
		markCarried(ofOneTurn);
	}

	return all;
}

/** Makes what `replay` has the conversation's code. It stays applied if it was. */
export async function codeAmendmentOf(repository: Repository, id: string, replay: Replay, before?: Attempt) {
	const {base} = replay;
	const {commit: head} = await replay.commit();
	const files = await changedFiles(repository, base, head);
	const change = {
		base,
		head,
		commits: before?.commits ?? [],
		files: files.slice(0, maxListedFiles),
		omittedFiles: files.length > maxListedFiles ? files.length - maxListedFiles : undefined,
	};
	const landings = before?.landings ?? [];
	return {
		drops: ({type}) => type === 'captured' || type === 'applied',
		events: [
			{type: 'captured', data: change},
			...landings.map(({commits, time}) => ({type: 'applied' as const, data: {head, commits}, time})),
		],
		facts: {code: {base, head}, isExpired: undefined},
		refs: [{ref: refName('code', id), to: head, from: anything}],
	} satisfies Amendment;
}
