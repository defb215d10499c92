// Pushing a branch publishes all that it rests on. These checks refuse to publish what the user may not mean to.
import {scanCode} from '../../attempts/capture/scan-code.js';
import type {Project} from '../../attempts/project.js';
import {unpushedCommits, unnamedCommits} from '../../git/commands/history.js';
import {readCommits} from '../../git/objects/cat-file.js';
import type {Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {Failure} from '../../system/failure.js';
import {count, someOf} from '../../system/text/wording.js';

/** The results of other tasks may be pushed along with an attempt; the user's own unpushed commits may not. */
export async function requirePushed(repository: Repository, base: string): Promise<void> {
	const [unpushed, unnamed] = await Promise.all([
		unpushedCommits(repository, [base]),
		unnamedCommits(repository, [base], ['HEAD']),
	]);
	const ownCommits = [...unpushed].filter(commit => !unnamed.has(commit));
	if (ownCommits.length > 0) {
		const amount = count(ownCommits.length, 'commit');
		throw new Failure(`A pull request would also publish ${amount} that you have not pushed.`, {
			changedNothing: true,
			hint: 'Push your branch first.',
		});
	}
}

/** `base` if it is pushed, and otherwise the pushed commit on which it rests. */
async function findPushedAncestor(repository: Repository, base: string): Promise<string> {
	const unpushed = await unpushedCommits(repository, [base]);
	const commits = await readCommits(repository, [...unpushed]);
	return commits.flatMap(({parents}) => parents).find(commit => !unpushed.has(commit)) ?? base;
}

/** `pushed` is a commit under the attempt that the remote is known to have, though no branch here shows it. */
export async function reasonNotToPush({repository, store}: Project, attempt: Attempt, pushed?: string) {
	const {base, head = base, dirty} = attempt;
	// The scan starts from a commit that is pushed, so that it covers the tasks before this one too.
	const scanFrom = pushed ?? await findPushedAncestor(repository, base);
	const {secrets, isComplete, hasSnapshot} = await scanCode(store, scanFrom, head);
	if (secrets.length > 0) {
		return `a secret seems to be in ${someOf(secrets)}`;
	}

	if (attempt.facts.stashed) {
		return 'it has lines from your stash';
	}

	if (dirty ?? hasSnapshot) {
		return 'it started from uncommitted work';
	}

	return isComplete ? undefined : 'it is too large to scan for secrets';
}

export async function requireSafeToPush(project: Project, attempt: Attempt): Promise<void> {
	await requirePushed(project.repository, attempt.base);
	const reason = await reasonNotToPush(project, attempt);
	if (reason !== undefined) {
		throw new Failure(`${attempt.shortId} is not pushed for you, since ${reason}.`, {
			changedNothing: true,
			hint: 'Promote it without --pr, look, and push it yourself.',
		});
	}
}
