import path from 'node:path';
import type {Settings} from '../config/settings.js';
import type {Repository} from '../git/repository.js';
import {livePath, type Attempt} from '../store/attempt.js';
import {neutralEnvironment, type Environment} from '../system/process/environment.js';

/** In the environment of every process that we start for an attempt, except a person's shell. Only those are ended. */
export const runMark = (id: string) => `AIT_RUN=${id}`;

export const contextPath = (repository: Repository, id: string) => livePath(repository, id, 'context.md');

/** `$$`, `$NAME`, `${NAME}` or `$((NAME + 1))`. */
const reference = /\$(?:\$|(\w+)|\{(\w+)\}|\(\( *\$?(\w+) *\+ *(\d+) *\)\))/gu;

/** The name in any of those. */
const referencedName = /(?<=\$(?:\{|\(\( *)?)\w+/gu;

/** Fills in `$NAME`, `${NAME}` and `$((NAME + 1))`. `$$` is a dollar sign, and an unknown name stays as it is. */
export function expand(template: string, variables: Environment): string {
	return template.replaceAll(reference, (text, ...groups: Array<string | undefined>) => {
		const [bareName, bracedName, nameInSum, addend] = groups;
		const name = bareName ?? bracedName ?? nameInSum;
		if (name === undefined) {
			return '$';
		}

		const value = Object.hasOwn(variables, name) ? variables[name] : undefined;
		if (value === undefined) {
			return text;
		}

		if (addend === undefined) {
			return value;
		}

		return /^\d+$/u.test(value) ? String(Number(value) + Number(addend)) : text;
	});
}

/** Values may use each other, in any order. One that names itself, as `PATH` does, gets the value from `outer`. */
export function expandAll(templates: Record<string, string>, outer: Environment): Environment {
	const resolved = new Map<string, string | undefined>();
	function resolve(name: string): string | undefined {
		const template = templates[name];
		if (template !== undefined && !resolved.has(name)) {
			// This is what the name stands for while its own template is expanded, which also ends any circle.
			resolved.set(name, outer[name]);
			const usedNames = template.match(referencedName) ?? [];
			const siblings = usedNames.filter(other => Object.hasOwn(templates, other));
			const siblingValues = Object.fromEntries(siblings.map(other => [other, resolve(other)]));
			resolved.set(name, expand(template, {...outer, ...siblingValues}));
		}

		return resolved.get(name);
	}

	return Object.fromEntries(Object.keys(templates).map(name => [name, resolve(name)]));
}

/** Whom a workspace is for: an attempt, or a reviewer that is given the same fields. */
export type Occupant = Pick<Attempt, 'id' | 'shortId' | 'intent' | 'scope' | 'isLive'>;

/** The environment of commands in an attempt's workspace. */
export function workspaceEnvironment(
	repository: Repository,
	settings: Settings,
	attempt: Occupant,
	{root, port}: {root: string; port: number},
): Environment {
	const inherited = neutralEnvironment();
	const ceilings = [path.dirname(root), inherited.GIT_CEILING_DIRECTORIES].filter(Boolean);
	const variables: Environment = {
		...inherited,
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
