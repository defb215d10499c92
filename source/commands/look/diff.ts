import {diffRange, rangeToReview, type Range} from '../../attempts/diff-range.js';
import {openAttempt} from '../../attempts/open-project.js';
import type {Project} from '../../attempts/project.js';
import {noteLook, rangeSinceLook} from '../../attempts/review/looks.js';
import {changedEntries, wordDiffModes, type PatchOptions} from '../../git/commands/diff.js';
import {hasObjects} from '../../git/objects/cat-file.js';
import {fromTop, type Repository} from '../../git/repository.js';
import {printDiff, diffJson} from '../../report/diff.js';
import type {Attempt} from '../../store/attempt.js';
import {usageFailure} from '../../system/failure.js';
import {oneLine} from '../../system/text/printable.js';
import {defineCommand, type Flags, type FlagValues} from '../command.js';
import {parseWholeNumber} from '../number-flags.js';
import {pathspecOf} from '../path-operands.js';

const flags = {
	new: {description: 'Show only what has changed since you last looked'},
	all: {description: 'Also show what has landed already'},
	stat: {description: 'Show only how much each file changed'},
	'name-only': {description: 'Show only the names of changed files'},
	'ignore-all-space': {short: 'w', description: 'Leave out changes of white space'},
	'word-diff': {value: 'MODE', implied: 'plain', description: 'Mark the changed words: plain, color or porcelain'},
} as const satisfies Flags;

type DiffFlags = FlagValues<typeof flags>;

const namesCheckpoints = (operand: string) => /^\d+(?:\.\.\d*)*$/u.test(operand);

/** Takes `2 5` or `2..5`. */
function parseCheckpoints(operands: readonly string[]): number[] {
	const words = operands.flatMap(operand => operand.split('..'));
	const checkpoints = words.map(word => parseWholeNumber('A checkpoint', word));
	if (checkpoints.length > 2) {
		throw usageFailure('A diff compares two checkpoints at most.');
	}

	return checkpoints;
}

function parseLook(flags: DiffFlags): Omit<PatchOptions, 'paths'> {
	const wordDiff = wordDiffModes.find(mode => mode === flags['word-diff']);
	if (flags['word-diff'] !== wordDiff) {
		const given = oneLine(flags['word-diff'] ?? '');
		throw usageFailure(`--word-diff takes ${wordDiffModes.join(', ')}, not "${given}".`);
	}

	return {
		format: (['stat', 'name-only'] as const).find(name => flags[name]) ?? 'patch',
		ignoresSpace: flags['ignore-all-space'],
		wordDiff: wordDiff === 'none' ? undefined : wordDiff,
	};
}

/** As in git, a word before `--` that is no file is more likely a mistake than a file without changes. */
async function requireFile(repository: Repository, {from, to}: Range, file: string): Promise<void> {
	const changes = await changedEntries(repository, from, to, [await pathspecOf(repository, {from, to}, file)]);
	const path = fromTop(repository, file);
	if (changes.length === 0 && path !== '.' && !await hasObjects(repository, [`${to}:${path}`])) {
		throw usageFailure(`"${oneLine(file)}" is neither a checkpoint's number nor a file of the attempt.`);
	}
}

async function chooseRange(project: Project, attempt: Attempt, checkpoints: number[], flags: DiffFlags) {
	if (flags.new && (flags.all || checkpoints.length > 0)) {
		throw usageFailure('--new cannot go with --all or with checkpoints.');
	}

	if (flags.all || checkpoints.length > 0) {
		return diffRange(project, attempt, checkpoints);
	}

	const range = await rangeToReview(project, attempt);
	const sinceLook = flags.new ? await rangeSinceLook(project.repository, attempt, range) : range;
	if (!sinceLook) {
		project.notify('There is no earlier look to start from, so this is all of it.');
	}

	return sinceLook ?? range;
}

export default defineCommand({
	summary: 'Show an attempt\'s change, or compare its checkpoints',
	usage: '[ID] [CHECKPOINT [CHECKPOINT]] [FLAGS] [PATH…]',
	description: `
		What has landed of an undecided attempt is left out. With one checkpoint number, shows the change from the base
		up to that checkpoint; with two, the change between them. 0 stands for the base. A path that is a number goes
		after --. In a pipe, the output is a patch that git apply takes.
	`,
	flags,
	operands: {least: 0, most: Number.POSITIVE_INFINITY},
	rest: 'words',
	examples: ['git ait diff latest', 'git ait diff 7f3kq2md src/auth.js -w', 'git ait diff latest 2 5 -- src/'],
	async run({flags, operands: [id = 'latest', ...words], rest, output}) {
		const look = parseLook(flags);
		const checkpoints = parseCheckpoints(words.filter(word => namesCheckpoints(word)));
		const files = words.filter(word => !namesCheckpoints(word));
		const {project, attempt} = await openAttempt(id, output.note);
		const {repository} = project;
		const range = await chooseRange(project, attempt, checkpoints, flags);
		await Promise.all(files.map(async file => requireFile(repository, range, file)));

		const paths = await Promise.all([...files, ...rest].map(async file => pathspecOf(repository, range, file)));
		const options = {...look, paths};
		if (output.format !== 'text') {
			output.data({id: attempt.id, ...await diffJson(repository, range, options)});
			return 0;
		}

		if (look.format === 'patch' && paths.length === 0 && checkpoints.length === 0) {
			await noteLook(repository, attempt, range);
		}

		return printDiff(repository, range, output, options);
	},
});
