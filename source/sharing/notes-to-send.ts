// Pushing the notes ref publishes its whole history, which has the title of every attempt that landed here. When a
// line of it must stay, the remote gets a commit on top of its own notes instead, with the other lines.
import {blobsBehind} from '../git/commands/history.js';
import type {RefPush} from '../git/commands/push.js';
import {listNotes, writeNotes} from '../git/objects/note-tree.js';
import {findPartsWithSecrets} from '../redaction/parts.js';
import {notesRef} from '../store/refs/names.js';
import {attemptNamedIn, readLines, scrubNotes} from './notes.js';
import type {HeldBack} from './rescan.js';
import type {Round} from './round.js';

type NotesToSend = {pushes: RefPush[]; heldBack: HeldBack[]};

const withoutId = (line: string) => line.replace(attemptNamedIn(line) ?? '', '');

/** A commit on top of `base` with the lines that `tip` adds, other than `privateLines`. `base` if there are none. */
async function commitWithout(
	{store: {repository}, batch}: Round,
	{base, tip}: {base: string | undefined; tip: string},
	privateLines: ReadonlySet<string>,
): Promise<string | undefined> {
	const notes = base ? await listNotes(repository, base) : new Map<string, string>();
	const differing = [...await listNotes(repository, tip)].filter(([commit, blob]) => notes.get(commit) !== blob);
	const blobs = differing.flatMap(([commit, blob]) => [blob, notes.get(commit)]).filter(blob => blob !== undefined);
	const linesByBlob = await readLines(repository, blobs);
	const linesOf = (blob: string | undefined) => linesByBlob.get(blob ?? '') ?? [];

	let hasNews = false;
	for (const [commit, blob] of differing) {
		const known = linesOf(notes.get(commit));
		const added = linesOf(blob).filter(line => !known.includes(line) && !privateLines.has(line));
		if (added.some(line => line !== '')) {
			notes.set(commit, batch.blob(`${[...known, ...added].join('\n')}\n`));
			hasNews = true;
		}
	}

	const parents = base ? [base] : [];
	return hasNews ? batch.commit({tree: writeNotes(batch, notes), parents, message: 'Share notes of attempts'}) : base;
}

/** The planned push of the notes, without the lines that hold a secret or name an attempt that stays here. */
export async function notesToSend(
	round: Round,
	push: RefPush | undefined,
	stayingIds: ReadonlySet<string>,
): Promise<NotesToSend> {
	if (push?.to === undefined) {
		return {pushes: push ? [push] : [], heldBack: []};
	}

	const {store: {repository, redactor}, batch, theirs, forgottenIds} = round;
	const theirTip = theirs.get(notesRef);
	const base = theirTip && await scrubNotes(repository, batch, theirTip, forgottenIds);
	await batch.write();
	const linesByBlob = await readLines(repository, await blobsBehind(repository, push.to, theirTip ? [theirTip] : []));
	const lines = [...new Set([...linesByBlob.values()].flat())];

	const isOfStayingAttempt = (line: string) => stayingIds.has(attemptNamedIn(line) ?? '');
	const toScan = lines.filter(line => !isOfStayingAttempt(line)).map(line => ({line, text: withoutId(line)}));
	const withSecrets = await findPartsWithSecrets(toScan, redactor.findInRecord);
	const stayingLines = lines.filter(line => isOfStayingAttempt(line));
	const privateLines = new Set([...stayingLines, ...withSecrets.map(({line}) => line)]);
	if (privateLines.size === 0) {
		return {pushes: [push], heldBack: []};
	}

	const to = await commitWithout(round, {base, tip: push.to}, privateLines);
	await batch.write();
	return {
		pushes: to === theirTip ? [] : [{...push, to}],
		heldBack: withSecrets.length > 0 ? [{ref: notesRef, places: ['text']}] : [],
	};
}
