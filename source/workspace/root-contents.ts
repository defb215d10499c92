// Tells what we put in the folder that holds workspaces from what somebody else did.
import fs from 'node:fs';
import path from 'node:path';
import {exists, inspect, readText} from '../system/files/read.js';

/** It hides the root from any repository around it, and shows that we made the folder. */
const ignoreAll = '# git-ait: workspaces. This folder goes away with the last of them.\n*\n';

/** An attempt's short id or `landing`: alone, numbered, or on its way to being removed. */
const workspaceName = /^(?:[\da-hjkmnp-tv-z]{8}|landing)(?:$|-\d|\.removed)/u;

export function markAsOurRoot(root: string): void {
	fs.writeFileSync(path.join(root, '.gitignore'), ignoreAll);
}

export function isOurRoot(root: string): boolean {
	const file = path.join(root, '.gitignore');
	return inspect(file)?.isFile() === true && readText(file) === ignoreAll;
}

/** A link in a root of ours leads to a neighbour of the checkout. */
export const isOurLink = (root: string, name: string) =>
	inspect(path.join(root, name))?.isSymbolicLink() === true && isOurRoot(root);

/** A hidden file such as `.DS_Store`, a workspace in any state, a link of ours, or another worktree. */
export const belongsInRoot = (root: string, name: string) =>
	name.startsWith('.') || workspaceName.test(name) || isOurLink(root, name) || exists(path.join(root, name, '.git'));
