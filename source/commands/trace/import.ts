import process from 'node:process';
import {openProject} from '../../attempts/open-project.js';
import {importHistory, sourceNamed} from '../../importing/import.js';
import {shareImported} from '../../importing/share.js';
import type {Tally} from '../../importing/tally.js';
import type {Output} from '../../report/output.js';
import {withProgressLine} from '../../system/terminal/progress-line.js';
import {oneLine} from '../../system/text/printable.js';
import {count} from '../../system/text/wording.js';
import {defineCommand} from '../command.js';

const progressIntervalMs = 2000;

function tallyLines({source, attempts, intents, notes, known, remarks}: Tally): string[] {
	const news = [
		count(attempts, 'new attempt'),
		intents > 0 && count(intents, 'intent'),
		notes > 0 && count(notes, 'note'),
	];
	const line = `${source}: ${news.filter(Boolean).join(', ')}${known > 0 ? `; ${known} here already` : ''}`;
	return [line, ...remarks.map(remark => `  ${oneLine(remark)}`)];
}

/** Without a terminal, a line now and then. */
async function withProgress<T>(output: Output, job: (show: (message: string) => void) => Promise<T>): Promise<T> {
	if (process.stderr.isTTY) {
		return withProgressLine(job);
	}

	let shownAt = 0;
	return job(message => {
		if (Date.now() - shownAt > progressIntervalMs) {
			shownAt = Date.now();
			output.note(message);
		}
	});
}

function closingLine(dryRun: boolean, shared: number | undefined): string {
	if (shared !== undefined) {
		const subject = `${count(shared, 'attempt')} ${dryRun ? 'would' : 'will now'} go with git ait push`;
		return `${subject}; of a conversation, only the turns behind pushed lines.`;
	}

	return dryRun
		? 'This was a dry run; nothing was imported.'
		: 'What was imported stays in this clone until git ait import --share. Next: git ait blame FILE';
}

export default defineCommand({
	summary: 'Bring in past conversations, and the history of other tools',
	usage: '[SOURCE…] [--dry-run] [--share]',
	description: `
		A SOURCE is claude-code, codex, gemini, copilot, opencode, ait-vcs or entire. Without one, all are tried.
		An agent's transcripts on this machine are matched against the commits that you have.
		No source is changed, and it is safe to run again.
	`,
	flags: {
		'dry-run': {short: 'n', description: 'Say what would be imported, and change nothing'},
		share: {description: 'Let it go with git ait push, as well as conversations from before init'},
	},
	operands: {least: 0, most: Number.POSITIVE_INFINITY},
	examples: ['git ait import', 'git ait import claude-code --dry-run', 'git ait import ait-vcs --share'],
	async run({flags, operands, output}) {
		const dryRun = flags['dry-run'];
		const named = [...new Set(operands.map(name => sourceNamed(name)))];
		const project = await openProject(output.note, {skipsConversations: dryRun});
		const tallies = await withProgress(output, async showProgress =>
			importHistory(project, named, {dryRun, showProgress}));
		const shared = flags.share ? await shareImported(project, named, {dryRun}) : undefined;
		const found = tallies.filter(tally =>
			named.length > 0
			|| tally.attempts + tally.known + tally.intents + tally.notes + tally.remarks.length > 0);
		output.result({dryRun, sources: found, shared: shared ?? 0}, () => found.length === 0 && !shared
			? 'Found nothing to import.'
			: [...found.flatMap(tally => tallyLines(tally)), closingLine(dryRun, shared)].join('\n'));
		return 0;
	},
});
