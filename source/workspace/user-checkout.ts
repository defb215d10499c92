import {listCheckouts} from '../git/commands/worktree.js';
import type {Repository, Checkout} from '../git/repository.js';
import {readMarker} from './markers.js';

/** The checkout that the user stands in. From inside a workspace, that means the main one. */
export function userCheckout(repository: Repository): Checkout {
	const {mainRoot} = repository;
	return readMarker(repository, 'attempt') ? listCheckouts(repository).find(checkout => checkout.root === mainRoot)! : repository;
}
