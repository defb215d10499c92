// Tells, from within the post-commit hook, whether an agent has just made a commit of its own.
import process from 'node:process';
import type {Adapter} from '../../agents/adapter.js';
import {listAdapters} from '../../agents/registry.js';
import {readReflog} from '../../git/commands/reflog.js';
import {readCommit} from '../../git/objects/cat-file.js';
import type {Commit} from '../../git/objects/formats.js';
import type {Environment} from '../../system/process/environment.js';
import type {Project} from '../project.js';

type RecognisedAgent = {adapter: Adapter; conversation?: string};

type NewCommit = {
	commit: Commit;
	/** Its only parent. */
	parent: string;
	/** The commit that it replaces, after `git commit --amend`. */
	amended: string | undefined;
};

export type AgentCommit = RecognisedAgent & NewCommit;

/** An agent started from another's shell has both markers. One that names its conversation is the better guess. */
export function recogniseAgent(adapters: readonly Adapter[], environment: Environment): RecognisedAgent | undefined {
	const candidates = adapters
		.filter(({markers}) => markers.some(name => environment[name]))
		.map(adapter => ({
			adapter,
			conversation: adapter.conversationVariables?.map(name => environment[name]).find(Boolean),
		}));
	return candidates.find(({conversation}) => conversation !== undefined) ?? candidates[0];
}

/** The commit that was just written, unless it only carries other people's work: a merge, a pick or a rebase. */
async function readNewCommit({repository}: Project): Promise<NewCommit | undefined> {
	const [last, previous] = await readReflog(repository, 2);
	if (!last || !/^(?:commit|commit \(amend\)|revert):/u.test(last.action)) {
		return undefined;
	}

	const commit = await readCommit(repository, last.oid);
	const [parent, ...otherParents] = commit.parents;
	if (parent === undefined || otherParents.length > 0) {
		return undefined;
	}

	return {commit, parent, amended: last.action.startsWith('commit (amend)') ? previous?.oid : undefined};
}

export async function findAgentCommit(project: Project): Promise<AgentCommit | undefined> {
	const agent = recogniseAgent(listAdapters(await project.settings()), process.env);
	const newCommit = await readNewCommit(project);
	return agent && newCommit ? {...agent, ...newCommit} : undefined;
}
