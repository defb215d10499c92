import {listCheckouts} from '../git/commands/worktree.js';
import type {Repository, Checkout} from '../git/repository.js';
import {readMarker} from './markers.js';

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
