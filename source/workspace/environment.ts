import path from 'node:path';
import {expandAll} from '../config/expand.js';
import type {Settings} from '../config/settings.js';
import {carriedConfigEnvironment} from '../git/commands/carried-config.js';
import type {Repository} from '../git/repository.js';
import type {Attempt} from '../store/attempt.js';
import {livePath} from '../store/live.js';
import type {Environment} from '../system/process/environment.js';

/** In the environment of every process that we start for an attempt, except a person's shell. Only those are ended. */
export const runMark = (id: string) => `AIT_RUN=${id}`;

export const contextPath = (repository: Repository, id: string) => livePath(repository, id, 'context.md');

/** Whom a workspace is for: an attempt, or a reviewer that is given the same fields. */
export type Occupant = Pick<Attempt, 'id' | 'shortId' | 'intent' | 'scope' | 'isLive'>;

/** The environment of commands in an attempt's workspace. */
export function workspaceEnvironment(
	repository: Repository,
	settings: Settings,
	attempt: Occupant,
	{root, port, inherited}: {root: string; port: number; inherited: Environment},
): Environment {
	const ceilings = [path.dirname(root), inherited.GIT_CEILING_DIRECTORIES].filter(Boolean);
	const variables: Environment = {
		...inherited,
		...carriedConfigEnvironment(repository, root, inherited),
		AIT_ATTEMPT_ID: attempt.id,
		AIT_INTENT_ID: attempt.intent.id,
		AIT_WORKSPACE_REF: root,
		AIT_CONTEXT_FILE: contextPath(repository, attempt.id),
		AIT_PORT: String(port),
		AIT_SLUG: `ait_${attempt.shortId}`,
		AIT_RUN: attempt.id,
		// Should the workspace lose its `.git`, git must fail rather than find the user's checkout above it.
		GIT_CEILING_DIRECTORIES: ceilings.join(path.delimiter),
		OLDPWD: undefined,
	};
	return {...variables, ...expandAll(settings.workspace.env, variables)};
}
