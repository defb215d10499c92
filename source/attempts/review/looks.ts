// Remembers which code of an attempt a person last looked at, so that a diff can show only what is new.
// Losing this costs nothing but a longer diff, so it is a plain file.
import * as v from 'valibot';
import {mergeTrees} from '../../git/commands/merge-tree.js';
import {treeOf} from '../../git/commands/revision-range.js';
import {hasObjects} from '../../git/objects/cat-file.js';
import {statePath, type Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {oidSchema} from '../../store/records/event-data.js';
import {ifPossible} from '../../system/failure.js';
import {readText} from '../../system/files/read.js';
import {remove, writeAtomically} from '../../system/files/write.js';
import {parseJson} from '../../system/text/json.js';
import type {Range} from '../diff-range.js';

/** The last look, and the one before it that saw other code. */
const looksSchema = v.array(v.object({base: oidSchema, tree: oidSchema}));

const looksPath = (repository: Repository, id: string) => statePath(repository, 'looks', id);

const readLooks = (repository: Repository, id: string) =>
	parseJson(looksSchema, readText(looksPath(repository, id))) ?? [];

export function forgetLooks(repository: Repository, id: string): void {
	remove(looksPath(repository, id));
}

/** Looking must work in a repository that cannot be written to. */
export async function noteLook(repository: Repository, {id, base}: Attempt, {to}: Range): Promise<void> {
	const tree = await treeOf(repository, to);
	const [last] = readLooks(repository, id);
	if (last?.tree !== tree) {
		ifPossible(() => {
			writeAtomically(looksPath(repository, id), JSON.stringify([{base, tree}, last].filter(Boolean)));
		});
	}
}

/**
What has changed in `range` since the last look, if there was one. With `skipsCurrent`, a look at the code as
it is now does not count.
*/
export async function rangeSinceLook(
	repository: Repository,
	{id, base}: Attempt,
	{to}: Range,
	{skipsCurrent = false} = {},
): Promise<Range | undefined> {
	const current = await treeOf(repository, to);
	const look = readLooks(repository, id).find(({tree}) => !skipsCurrent || tree !== current);
	if (!look || !await hasObjects(repository, [look.base, look.tree])) {
		return undefined;
	}

	// What a rebase has brought in from the branch is no news of the attempt.
	const seen = await mergeTrees(repository, {
		base: await treeOf(repository, look.base), ours: await treeOf(repository, base), theirs: look.tree,
	});
	return seen.kind === 'clean' ? {from: seen.tree, to: current} : undefined;
}
