// Notes are the index that `git log --notes=ait` shows. Records are the truth, and can rebuild them.
import {reviseNotes} from '../../git/commands/notes.js';
import type {Repository} from '../../git/repository.js';
import {oneLine} from '../../system/text/printable.js';
import type {Attempt} from '../attempt.js';
import {notesRef} from './names.js';

const noteLine = ({id, agent, intent}: Attempt) => `ait: ${id} ${oneLine(agent)} ${oneLine(intent.title)}`;

/** The commits outside its workspace that hold an attempt's work. Where its head was merged as it is, those are its own. */
export function landedCommits({landings, matches, commits, head}: Attempt): string[] {
	const landed = [...landings.flatMap(landing => landing.commits), ...matches.map(({commit}) => commit)];
	return [...new Set([...(matches.some(({commit}) => commit === head) ? commits : []), ...landed])];
}

/** Gives each commit that these attempts landed one line for each of them, keeping whatever else its note says. */
export async function noteLandings(repository: Repository, attempts: readonly Attempt[]): Promise<void> {
	const byCommit = new Map<string, Attempt[]>();
	for (const attempt of attempts) {
		for (const commit of landedCommits(attempt)) {
			byCommit.set(commit, [...byCommit.get(commit) ?? [], attempt]);
		}
	}

	if (byCommit.size > 0) {
		await reviseNotes(repository, notesRef, [...byCommit.keys()], (commit, text) => {
			const missing = byCommit.get(commit)!.filter(({id}) => !text.includes(`ait: ${id} `));
			return missing.length === 0 ? text : `${[text.trimEnd(), ...missing.map(attempt => noteLine(attempt))].join('\n').replace(/^\n/u, '')}\n`;
		});
	}
}
