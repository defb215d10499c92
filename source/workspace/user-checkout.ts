import {listCheckouts} from '../git/commands/worktree.js';
import type {Repository, Checkout} from '../git/repository.js';
import {exists} from '../system/files/read.js';
import {markerPath, readMarker} from './markers.js';

/** The checkout that the user stands in. From inside a workspace, that means the main one. */
export function userCheckout(repository: Repository): Checkout {
	if (!readMarker(repository, 'attempt')) {
		return repository;
	}

	const main = listCheckouts(repository).find(checkout => checkout.root === repository.mainRoot);
	if (!main) {
		throw new Error(`${repository.mainRoot} is not among the repository's checkouts.`);
	}

	return main;
}

/** A workspace, or a worktree that serves one landing. */
export const isOurs = (checkout: Checkout) =>
	(['attempt', 'scratch'] as const).some(name => exists(markerPath(checkout, name)));

/** The main checkout, and the worktrees that the user or an agent has made. */
export const userCheckouts = (repository: Repository) =>
	listCheckouts(repository).filter(checkout => !isOurs(checkout));
