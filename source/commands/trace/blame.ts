import {openProject} from '../../attempts/open-project.js';
import {warnOfUnreadable} from '../../attempts/project.js';
import {resolveCommit} from '../../git/commands/revision-range.js';
import type {Repository} from '../../git/repository.js';
import {absolutePath, blameFile} from '../../provenance/blame.js';
import {blamedLineJson, blameText, blameWarnings} from '../../report/blame.js';
import {printPaged} from '../../report/pager.js';
import {usageFailure} from '../../system/failure.js';
import {exists} from '../../system/files/read.js';
import {defineCommand} from '../command.js';
import {canUseFullScreen, runFullScreen} from '../full-screen.js';

const usage = 'FILE [-L START,END] [REVISION]';

/** Whether two operands are in git's own order, `REVISION FILE`. */
async function isRevisionFirst(repository: Repository, first: string, second: string): Promise<boolean> {
	const isOnDisk = (file: string) => exists(absolutePath(repository, file));
	if (!isOnDisk(second) && isOnDisk(first)) {
		return false;
	}

	const isCommit = async (name: string) => await resolveCommit(repository, name) !== undefined;
	return await isCommit(first) && !await isCommit(second);
}

/** A word after `--` is always the file. */
async function parseFileAndRevision(
	repository: Repository,
	operands: readonly string[],
	rest: readonly string[],
): Promise<{file: string; revision?: string}> {
	const [first, second, ...more] = [...rest, ...operands];
	if (first === undefined || more.length > 0) {
		throw usageFailure(`Name one file; usage: git ait blame ${usage}`);
	}

	if (second !== undefined && rest.length === 0 && await isRevisionFirst(repository, first, second)) {
		return {file: second, revision: first};
	}

	return {file: first, revision: second};
}

export default defineCommand({
	summary: 'Show the attempt and agent behind each line of a file',
	usage,
	description: `
		Follows renames. Without REVISION, reads the file as it is in your checkout. A line that git-ai noted in
		refs/notes/ai shows git-ai in place of an attempt. Uses git's pager and colour settings.
	`,
	flags: {
		lines: {
			value: 'RANGE',
			short: 'L',
			repeats: true,
			description: 'Only these lines: START,END, START,+COUNT or :FUNCTION, as in git blame; may be repeated',
		},
		interactive: {short: 'i', description: 'Open the file full screen, and go from any line to its prompt'},
	},
	operands: {least: 0, most: 2},
	rest: 'words',
	examples: [
		'git ait blame src/auth.ts',
		'git ait blame src/auth.ts -L 40,60 v1.2.0',
		'git ait blame src/auth.ts --interactive',
	],
	async run({flags, operands, rest, output}) {
		const project = await openProject(output.note);
		const target = await parseFileAndRevision(project.repository, operands, rest);
		const blame = await blameFile(project.store, {...target, ranges: flags.lines});
		if (flags.interactive && canUseFullScreen(output) && blame.lines.length > 0) {
			const {showBlame} = await import('../../tui/blame/show.js');
			return runFullScreen(async engine => showBlame(project, blame, engine));
		}

		if (output.format === 'text') {
			await printPaged(project.repository, 'blame', output, style => blameText(blame, style));
		} else {
			output.data(blame.lines.map(line => blamedLineJson(line)));
		}

		warnOfUnreadable(project, blame.unreadable);
		output.aside(() => blameWarnings(blame));
		return 0;
	},
});
