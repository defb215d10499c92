// What list, query and graph have in common.
import {listAttempts, type Selection} from '../../attempts/listing.js';
import {openProject} from '../../attempts/open-project.js';
import type {Project} from '../../attempts/project.js';
import {fromTop} from '../../git/repository.js';
import {attemptJson} from '../../report/attempt-json.js';
import {tableRow, attemptTable} from '../../report/attempt-table.js';
import type {Output} from '../../report/output.js';
import type {Flags, FlagValues} from '../command.js';
import {wholeNumber} from '../values.js';

export const selectingFlags = {
	query: {
		value: 'EXPR', short: 'q', repeats: true, description: 'Only those that match; see git ait query -h',
	},
	files: {value: 'GLOB', repeats: true, description: 'Only those that changed this file, or one in this folder or glob'},
	agent: {value: 'AGENT', repeats: true, description: 'Only those by this agent'},
	status: {value: 'STATUS', repeats: true, description: 'Only those with this status'},
	intent: {value: 'TEXT', repeats: true, description: 'Only those whose intent has this id, or this text in its title'},
	since: {value: 'TIME', description: 'Only those started since, as in "2 weeks ago" or 2026-01-31'},
	limit: {value: 'N', short: 'n', description: 'Show at most N (default 50; 0 for all)'},
	offset: {value: 'N', description: 'Skip the first N'},
} as const satisfies Flags;

export type SelectingValues = FlagValues<typeof selectingFlags>;

export async function openSelection(flags: SelectingValues, output: Output): Promise<{project: Project; selection: Selection}> {
	const [limit, offset] = [wholeNumber('--limit', flags.limit ?? '50'), wholeNumber('--offset', flags.offset ?? '0')];
	const isFiltered = [flags.query, flags.files, flags.agent, flags.status, flags.intent].flat().length > 0 || flags.since !== undefined;
	const project = await openProject(output.note);
	const filters = isFiltered ? await import('../../query/plain-filter.js') : undefined;
	return {project, selection: {limit, offset, filter: filters?.plainFilter({...flags, files: flags.files.map(glob => fromTop(project.repository, glob))})}};
}

export const noAttemptsHint = 'No attempts yet. Start one with: git ait run --intent "What to do" -- COMMAND';

/** Says why the text is empty, or that there is more. */
export function explainSelection({filter, offset}: Selection, {shown, hasMore}: {shown: number; hasMore: boolean}, output: Output): void {
	if (output.format === 'text' && shown === 0) {
		output.note(filter !== undefined || offset > 0 ? 'Nothing matches.' : noAttemptsHint);
	} else if (output.format === 'text' && hasMore) {
		output.note(`Older ones are not shown; --offset ${offset + shown} goes on, and --limit 0 shows all.`);
	}
}

export async function printAttempts(flags: SelectingValues, output: Output): Promise<number> {
	const {project, selection} = await openSelection(flags, output);
	if (output.format === 'text') {
		const {attempts, hasMore} = await listAttempts(project, selection, attempt => tableRow(attempt));
		output.print(attemptTable(attempts, output));
		explainSelection(selection, {shown: attempts.length, hasMore}, output);
	} else {
		const {attempts} = await listAttempts(project, selection, attempt => attemptJson(attempt));
		output.data(attempts);
	}

	return 0;
}
