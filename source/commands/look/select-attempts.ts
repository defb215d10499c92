// The flags that filter and page attempts for list, query and graph, and the printing of the list.
import {listAttempts, type Selection} from '../../attempts/listing.js';
import {openProject} from '../../attempts/open-project.js';
import type {Project} from '../../attempts/project.js';
import {fromTop} from '../../git/repository.js';
import {attemptJson} from '../../report/attempt-json.js';
import {tableRow, attemptTable} from '../../report/attempt-table.js';
import type {Output} from '../../report/output.js';
import type {Flags, FlagValues} from '../command.js';
import {parseWholeNumber} from '../number-flags.js';

export const selectionFlags = {
	query: {
		value: 'EXPR', short: 'q', repeats: true, description: 'Only those that match; see git ait query -h',
	},
	files: {
		value: 'GLOB',
		repeats: true,
		description: 'Only those that changed this file, or one in this folder or glob',
	},
	agent: {value: 'AGENT', repeats: true, description: 'Only those by this agent'},
	status: {value: 'STATUS', repeats: true, description: 'Only those with this status'},
	intent: {
		value: 'TEXT',
		repeats: true,
		description: 'Only those whose intent has this id, or this text in its title',
	},
	since: {value: 'TIME', description: 'Only those started since, as in "2 weeks ago" or 2026-01-31'},
	limit: {value: 'N', short: 'n', description: 'Show at most N (default 50; 0 for all)'},
	offset: {value: 'N', description: 'Skip the first N'},
} as const satisfies Flags;

type SelectionFlagValues = FlagValues<typeof selectionFlags>;

/** The query language is loaded only if a flag needs it. */
async function filterOf({repository}: Project, flags: SelectionFlagValues): Promise<Selection['filter']> {
	const values = [flags.query, flags.files, flags.agent, flags.status, flags.intent].flat();
	if (values.length === 0 && flags.since === undefined) {
		return undefined;
	}

	const {plainFilter} = await import('../../query/plain-filter.js');
	return plainFilter({...flags, files: flags.files.map(glob => fromTop(repository, glob))});
}

export async function openSelection(
	flags: SelectionFlagValues,
	output: Output,
): Promise<{project: Project; selection: Selection}> {
	const limit = parseWholeNumber('--limit', flags.limit ?? '50');
	const offset = parseWholeNumber('--offset', flags.offset ?? '0');
	const project = await openProject(output.note);
	return {project, selection: {limit, offset, filter: await filterOf(project, flags)}};
}

export const noAttemptsHint = 'No attempts yet. Start one with: git ait run --intent "What to do" -- COMMAND';

type Page = {shown: number; hasMore: boolean};

/** Says why the text is empty, or that there is more. */
export function explainSelection({filter, offset}: Selection, {shown, hasMore}: Page, output: Output): void {
	if (output.format !== 'text') {
		return;
	}

	if (shown === 0) {
		output.note(filter !== undefined || offset > 0 ? 'Nothing matches.' : noAttemptsHint);
	} else if (hasMore) {
		output.note(`Older ones are not shown; --offset ${offset + shown} goes on, and --limit 0 shows all.`);
	}
}

export async function printAttempts(flags: SelectionFlagValues, output: Output): Promise<number> {
	const {project, selection} = await openSelection(flags, output);
	if (output.format === 'text') {
		const forPerson = {...selection, putsWaitingFirst: true};
		const {attempts, hasMore} = await listAttempts(project, forPerson, attempt => tableRow(attempt));
		output.print(attemptTable(attempts, output));
		explainSelection(selection, {shown: attempts.length, hasMore}, output);
	} else {
		const {attempts} = await listAttempts(project, selection, attempt => attemptJson(attempt));
		output.data(attempts);
	}

	return 0;
}
