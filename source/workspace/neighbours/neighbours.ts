// A neighbour is a folder or file beside the checkout that the project uses, as `../lib`. From a workspace that path
// leads into the root, so a link to the neighbour is put there. Only those that are mentioned get one: a careless
// `rm -r */` in the root follows links.
//
//   mentions.ts     finds the paths that lead out of the project
//   neighbours.ts   links those that it can, and describes the rest
import fs from 'node:fs';
import path from 'node:path';
import {listCheckouts} from '../../git/commands/worktree.js';
import type {Checkout, Repository} from '../../git/repository.js';
import {hasCode} from '../../system/failure.js';
import {isWithin} from '../../system/files/paths.js';
import {
	canAccess, inspect, readText, realPath,
} from '../../system/files/read.js';
import {remove} from '../../system/files/write.js';
import {isOurRoot} from '../root-contents.js';
import {userCheckout} from '../user-checkout.js';
import {upwardPathsIn, type Mention} from './mentions.js';

const manifestNames = ['package.json', 'Cargo.toml', 'go.mod', 'go.work', 'pyproject.toml', 'Gemfile'];

/** Where a path leads, if to anything that we may see. */
function follow(folder: string, target: string): string | undefined {
	const location = path.resolve(folder, target);
	return canAccess(location, fs.constants.F_OK) ? realPath(location) : undefined;
}

function addLink(link: string, neighbour: string): void {
	// One that leads nowhere is from before the repository was moved.
	if (inspect(link)?.isSymbolicLink() && !canAccess(link, fs.constants.F_OK)) {
		remove(link);
	}

	try {
		// Relative, so that it still holds after the folder around both is moved.
		fs.symlinkSync(path.relative(path.dirname(link), neighbour), link);
	} catch (error) {
		if (!hasCode(error, 'EEXIST')) {
			throw error;
		}
	}
}

/** Makes each `../name` lead from the workspace where it leads from the checkout, unless that is to this repository. */
export function linkNeighbours(repository: Repository, workspace: Checkout, mentions: readonly Mention[]): void {
	const root = path.dirname(workspace.root);
	const targets = new Set(mentions.map(({target}) => target).filter(target => path.dirname(target) === '..'));
	if (targets.size === 0 || !isOurRoot(root)) {
		return;
	}

	const checkout = userCheckout(repository).root;
	const ours = [root, repository.commonDirectory, ...listCheckouts(repository).map(other => other.root)];
	const isOurs = (real: string) => isWithin(real, checkout) || ours.some(folder => isWithin(folder, real));
	for (const target of targets) {
		const real = follow(checkout, target);
		// With a `.git`, the root would pass for a checkout.
		if (real !== undefined && !isOurs(real) && target !== '../.git') {
			addLink(path.resolve(workspace.root, target), path.resolve(checkout, target));
		}
	}
}

/** The paths that lead somewhere from the checkout, and elsewhere or nowhere from the workspace. */
export function findStrayPaths(repository: Repository, workspace: Checkout, mentions: readonly Mention[]): string[] {
	const checkout = userCheckout(repository).root;
	const sourceByTarget = new Map(mentions.toReversed().map(({target, source}) => [target, source]));
	const isStray = (target: string) => {
		const wanted = follow(checkout, target);
		return wanted !== undefined && wanted !== follow(workspace.root, target);
	};

	return [...sourceByTarget]
		.filter(([target]) => isStray(target))
		.map(([target, source]) => `${target} (in ${source})`);
}

function dependsOn(neighbour: string, checkout: string): boolean {
	return manifestNames
		.map(name => path.join(neighbour, name))
		.filter(file => canAccess(file, fs.constants.R_OK) && inspect(file)?.isFile())
		.flatMap(file => upwardPathsIn(readText(file) ?? ''))
		.some(written => follow(neighbour, written) === checkout);
}

/** The links and path dependencies through which a command in the workspace loads the code of the checkout. */
export function findWaysBack(repository: Repository, workspace: Checkout, mentions: readonly Mention[]): string[] {
	const checkout = userCheckout(repository).root;
	const dependencies = mentions.filter(({source, isLink}) => isLink ?? manifestNames.includes(path.basename(source)));
	const ways = dependencies.flatMap(({source, target}) => {
		const real = follow(workspace.root, target);
		if (real === undefined || isWithin(real, workspace.root) || isWithin(real, repository.commonDirectory)) {
			return [];
		}

		if (isWithin(real, checkout)) {
			return [`${source}, which leads to your checkout`];
		}

		return dependsOn(real, checkout) ? [`${target}, which depends on your checkout`] : [];
	});
	return [...new Set(ways)];
}
