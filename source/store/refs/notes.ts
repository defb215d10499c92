// The git notes that `git log --notes=ait` shows on landed commits. They are only an index: records can rebuild them.
import {reviseNotes} from '../../git/commands/notes.js';
import type {Repository} from '../../git/repository.js';
import {oneLine} from '../../system/text/printable.js';
import type {Attempt} from '../attempt.js';
import {notesRef} from './names.js';

const noteLine = ({id, agent, intent}: Attempt) => `ait: ${id} ${oneLine(agent)} ${oneLine(intent.title)}`;

/** The commits outside its workspace that hold an attempt's work. */
export function landedCommits({landings, matches, commits, head}: Attempt): string[] {
	const matchedCommits = matches.map(({commit}) => commit);
	const wasMergedAsItIs = head !== undefined && matchedCommits.includes(head);
	const ownCommits = wasMergedAsItIs ? commits : [];
	return [...new Set([...ownCommits, ...landings.flatMap(landing => landing.commits), ...matchedCommits])];
}

/** A note's text, with a line added for each of these attempts that it does not name yet. */
function withAttemptLines(note: string, attempts: readonly Attempt[]): string {
	const missing = attempts.filter(({id}) => !note.includes(`ait: ${id} `));
	if (missing.length === 0) {
		return note;
	}

	const lines = [note.trimEnd(), ...missing.map(attempt => noteLine(attempt))];
	// An empty note would leave a blank first line.
	return `${lines.join('\n').replace(/^\n/u, '')}\n`;
}

/** Gives each commit that these attempts landed one line for each of them, keeping whatever else its note says. */
export async function noteLandings(repository: Repository, attempts: readonly Attempt[]): Promise<void> {
	const byCommit = new Map<string, Attempt[]>();
	const attemptsBehind = (commit: string) => byCommit.get(commit) ?? [];
	for (const attempt of attempts.filter(({facts}) => !facts.isPrivate)) {
		for (const commit of landedCommits(attempt)) {
			byCommit.set(commit, [...attemptsBehind(commit), attempt]);
		}
	}

	if (byCommit.size > 0) {
		const revise = (commit: string, note: string) => withAttemptLines(note, attemptsBehind(commit));
		await reviseNotes(repository, notesRef, [...byCommit.keys()], revise);
	}
}
