import {createRepository, until} from './sandbox.js';

/** A repository whose stash has one entry, which adds a private line to `a`. */
export async function repositoryWithStash(t, options) {
	const repo = await createRepository(t, options);
	await repo.sh('echo "a private thought" >>a; git stash push -qm idea');
	return repo;
}

/** An attempt's changes to what worktrees share, each as a few words. */
export const changesOf = ({sharedChanges}) => sharedChanges.map(({kind, name, action, by}) => `${by}: ${action} ${kind} ${name}`);

/** Runs each command that is offered to reverse a change. */
export async function reverse(repo, {sharedChanges}) {
	for (const {undo} of sharedChanges) {
		await repo.sh(undo);
	}
}

/** Makes an attempt that runs `first`, waits for `meanwhile`, and then runs `last`. */
export async function runAround(repo, {first = ':', meanwhile, last = ':'}) {
	const running = repo.run(`${first}; touch ~/started; until [ -e ~/go ]; do sleep 0.05; done; ${last}`);
	await until(() => repo.has('../home/started'));
	await meanwhile();
	repo.write({'../home/go': ''});
	return running;
}
