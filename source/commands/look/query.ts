import type {Selection} from '../../attempts/listing.js';
import {mainFieldNames} from '../../query/fields.js';
import {allOf} from '../../query/filter.js';
import {matchIntents, matchCommits} from '../../query/search.js';
import {commitTable} from '../../report/attempt-table.js';
import {intentJson, intentTable} from '../../report/intents.js';
import type {Output} from '../../report/output.js';
import {usageFailure} from '../../system/failure.js';
import {oneLine} from '../../system/text/printable.js';
import {defineCommand} from '../command.js';
import {
	selectionFlags, printAttempts, openSelection, explainSelection,
} from './select-attempts.js';

type Printers<Match> = {json: (match: Match) => unknown; text: (matches: Match[]) => string};

/** Prints those of the matches that `--offset` and `--limit` ask for. */
function printPage<Match>(
	matches: readonly Match[],
	selection: Selection,
	{json, text}: Printers<Match>,
	output: Output,
): void {
	const {limit, offset} = selection;
	const shown = matches.slice(offset, limit === 0 ? undefined : offset + limit);
	output.result(shown.map(match => json(match)), () => text(shown));
	explainSelection(selection, {shown: shown.length, hasMore: offset + shown.length < matches.length}, output);
}

export default defineCommand({
	summary: 'Find attempts, intents or commits with an expression',
	usage: '[--on attempt|intent|commit] EXPR [FLAGS]',
	description: 'Compare fields with = != < > <= >= ~ (contains, in any case) and IN, and join with NOT, AND, OR '
		+ 'and parentheses.\n\n'
		+ `Fields: ${mainFieldNames.join(', ')}.`,
	flags: {on: {value: 'WHAT', description: 'attempt (the default), intent or commit'}, ...selectionFlags},
	operands: {least: 0, most: 1},
	examples: [
		'git ait query \'intent ~ "auth" AND agent IN ("codex", "aider") AND NOT status = "discarded"\'',
		'git ait query \'checks = failed AND started_at > "2 weeks ago"\' --json',
		'git ait query --on commit \'files_changed ~ "auth" AND status = applied\'',
	],
	async run({flags: given, operands, output}) {
		const {on = 'attempt'} = given;
		const flags = {...given, query: [...operands, ...given.query]};
		if (on === 'attempt') {
			return printAttempts(flags, output);
		}

		if (on !== 'intent' && on !== 'commit') {
			throw usageFailure(`--on takes attempt, intent or commit, not "${oneLine(on)}".`);
		}

		const {project, selection} = await openSelection(flags, output);
		const filter = selection.filter ?? allOf([]);
		if (on === 'intent') {
			const intents = await matchIntents(project.store, filter);
			printPage(intents, selection, {json: intentJson, text: shown => intentTable(shown, output)}, output);
		} else {
			const commits = await matchCommits(project.store, filter);
			printPage(commits, selection, {json: match => match, text: shown => commitTable(shown, output)}, output);
		}

		return 0;
	},
});
