import process from 'node:process';
import {unlandedRange, type Range} from '../../attempts/diff-range.js';
import {landAttempt} from '../../attempts/landing/land.js';
import {targetIn} from '../../attempts/landing/target.js';
import type {Project} from '../../attempts/project.js';
import {pickFiles, type FilePick} from '../../attempts/review/pick.js';
import {changedEntries} from '../../git/commands/diff.js';
import {pickHunks} from '../../git/commands/pick-hunks.js';
import {treeOf} from '../../git/commands/revision-range.js';
import {openRepository, type Repository} from '../../git/repository.js';
import {landingJson, reportLanding} from '../../report/landing.js';
import type {Output} from '../../report/output.js';
import type {Attempt} from '../../store/attempt.js';
import {namesAttempt} from '../../store/find.js';
import {openStore} from '../../store/store.js';
import {Failure, usageFailure} from '../../system/failure.js';
import {oneLine} from '../../system/text/printable.js';
import {someOf} from '../../system/text/wording.js';
import {userCheckout} from '../../workspace/user-checkout.js';
import {defineCommand} from '../command.js';
import {openAttemptToChange} from '../latest.js';
import {pathspecOf} from '../path-operands.js';
import {commandToRetry, landingFlags, landingOptions} from './landing-flags.js';

async function discardOthers(project: Project, applied: Attempt, output: Output): Promise<void> {
	const {discardRivals} = await import('../../fleet/rivals.js');
	const rivals = await discardRivals(project, applied);
	if (rivals.length === 0) {
		output.note('It has no undecided rivals.');
		return;
	}

	const ids = rivals.map(({shortId}) => shortId);
	output.note(`Discarded ${someOf(ids, 10)}. git ait recover brings one back.`);
}

type Picking = {paths: readonly string[]; patch: boolean};

/** `apply -- ID` has always meant that attempt. So a lone word after `--` is a path only if it names none. */
async function splitNameFromPaths(name: string | undefined, rest: string[]): Promise<{name: string; paths: string[]}> {
	const [only, ...others] = name === undefined ? rest : [];
	const isLone = only !== undefined && others.length === 0;
	if (isLone && await namesAttempt(await openStore(await openRepository()), only)) {
		return {name: only, paths: []};
	}

	return {name: name ?? 'latest', paths: rest};
}

async function filesAt(repository: Repository, range: Range, path: string): Promise<FilePick[]> {
	const files = await changedEntries(repository, range.from, range.to, [await pathspecOf(repository, range, path)]);
	if (files.length === 0) {
		throw usageFailure(`Nothing that is left to apply is in "${oneLine(path)}"; see git ait diff --stat.`);
	}

	return files;
}

/** What the person takes of the attempt. Nothing if they take none of it. */
async function pickFrom(project: Project, attempt: Attempt, {paths, patch}: Picking, output: Output) {
	const {repository} = project;
	const rest = await unlandedRange(project, attempt);
	const named = await Promise.all(paths.map(async file => filesAt(repository, rest, file)));
	const offered = paths.length > 0 ? await pickFiles(repository, rest, named.flat()) : rest;
	const questions = output.format === 'text' ? process.stdout : process.stderr;
	const to = patch ? await pickHunks(userCheckout(repository), offered, questions) : offered.to;
	return await treeOf(repository, to) === await treeOf(repository, rest.from) ? undefined : {from: rest.from, to};
}

/** Said before any question about hunks, whose answers would be for nothing. */
function refuseIfRunning({isLive, shortId, facts}: Attempt): void {
	if (isLive) {
		throw new Failure(`${shortId} is still running (process ${facts.owner?.pid}); let it end first.`, {
			hint: `Nothing was changed. To land what it has so far: git ait apply ${shortId} --now`,
		});
	}
}

export default defineCommand({
	summary: 'Land an attempt, or part of it, on the branch that is checked out',
	usage: '[ID] [FLAGS] [-- PATH…]',
	description: `
		It lands completely or not at all. Your uncommitted edits stay as they are. A conflict, with the branch or with
		those edits, holds the attempt and changes nothing. The commits get your identity and signature, and pass your
		commit hooks.

		With paths, --patch or --now, only a part lands. The attempt stays undecided, and a later apply lands the rest.
	`,
	flags: {
		patch: {short: 'p', description: 'Choose hunk by hunk, as with git add -p'},
		now: {description: 'Land what a running attempt has so far; its agent goes on'},
		...landingFlags,
		'no-commit': {description: 'Stage the change and leave committing to you'},
		'discard-others': {description: 'Then stop and discard your other attempts at its intent'},
	},
	operands: {least: 0, most: 1},
	rest: 'words',
	examples: ['git ait apply latest', 'git ait apply 7f3kq2md -- src/auth', 'git ait apply 7f3kq2md -p'],
	async run({flags, operands, rest, output}) {
		const {patch, now} = flags;
		const options = {
			...landingOptions(flags), noCommit: flags['no-commit'], now, mergesEdits: true,
		};
		const {name, paths} = await splitNameFromPaths(operands[0], rest);
		const {project, attempt} = await openAttemptToChange(name, output);
		if (!now) {
			refuseIfRunning(attempt);
		}

		const isPicking = patch || paths.length > 0;
		const pick = isPicking ? await pickFrom(project, attempt, {paths, patch}, output) : undefined;
		if (isPicking && !pick) {
			const target = await targetIn(userCheckout(project.repository));
			const json = landingJson({kind: 'empty', attempt, target});
			output.result(json, () => 'Nothing was picked, so nothing was applied.');
			return 0;
		}

		const switches = {
			patch, now, squash: flags.squash, force: flags.force, 'no-commit': flags['no-commit'],
		};
		const retryCommand = commandToRetry(['apply', attempt.shortId], switches, paths);
		const outcome = await landAttempt(project, attempt.id, {...options, pick});
		const isApplied = !flags['dry-run'] && outcome.attempt.status === 'applied' && outcome.kind !== 'held';
		if (!flags['discard-others'] || !isApplied) {
			return reportLanding(output, outcome, retryCommand);
		}

		// A bare `git ait undo` would reverse the last discard, and not the apply.
		const status = reportLanding(output, outcome, retryCommand, `git ait undo ${attempt.shortId}`);
		await discardOthers(project, outcome.attempt, output);
		return status;
	},
});
