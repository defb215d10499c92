// How this copy of git-ait was installed, as far as its place on disk tells.
import path from 'node:path';
import * as v from 'valibot';
import {exists, readText} from '../system/files/read.js';
import {parseJson} from '../system/text/json.js';

/** `home` is the clone, npm's global prefix, or the project that depends on us. */
export type Installation = {kind: 'clone' | 'global' | 'project' | 'other'; home: string};

const dependencies = v.optional(v.record(v.string(), v.string()), {});
const manifestSchema = v.object({
	name: v.optional(v.string()),
	version: v.optional(v.string()),
	dependencies,
	devDependencies: dependencies,
});

export const manifestIn = (folder: string) => parseJson(manifestSchema, readText(path.join(folder, 'package.json')));

/** What a project's package.json gives as the version or source of git-ait. */
export function dependencySpec(project: string): string | undefined {
	const manifest = manifestIn(project);
	return manifest?.dependencies['git-ait'] ?? manifest?.devDependencies['git-ait'];
}

const otherManagersFolder = /\/(?:_npx|\.pnpm|\.?yarn|\.bun|\.volta)\//u;
const otherManagersLocks = ['yarn.lock', 'pnpm-lock.yaml', 'bun.lock', 'bun.lockb'];

export function findInstallation(root: string): Installation {
	const modules = path.dirname(root);
	if (path.basename(modules) !== 'node_modules') {
		const isClone = exists(path.join(root, '.git')) && exists(path.join(root, 'source'));
		return {kind: isClone ? 'clone' : 'other', home: root};
	}

	const above = path.dirname(modules);
	if (otherManagersFolder.test(root) || otherManagersLocks.some(name => exists(path.join(above, name)))) {
		return {kind: 'other', home: root};
	}

	if (dependencySpec(above) !== undefined) {
		return {kind: 'project', home: above};
	}

	return path.basename(above) === 'lib' ? {kind: 'global', home: path.dirname(above)} : {kind: 'other', home: root};
}
