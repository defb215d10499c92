import type {Writable} from 'node:stream';
import {Failure} from '../../system/failure.js';
import type {Checkout} from '../repository.js';
import {finished, startGit} from '../run.js';
import {loadTree} from './checkout.js';
import {withScratchIndex, writeTree} from './index-file.js';

/**
Lets git ask, on our stdin, which hunks of a change to take, and resolves with the tree that has those. Git works on a
throw-away index, so nothing of the checkout changes.
*/
export async function pickHunks(
	checkout: Checkout,
	{from, to}: {from: string; to: string},
	questions: Writable,
): Promise<string> {
	return withScratchIndex(checkout, 'empty', async place => {
		await loadTree(place, from);
		const options = {asUser: true, config: ['core.sparseCheckout=false', 'core.fsmonitor=false']};
		const child = startGit(place, ['reset', '--patch', to, '--'], options, ['inherit', questions, 'inherit']);
		if (await finished(child) !== 0) {
			throw new Failure('Git stopped asking about the hunks.', {changedNothing: true});
		}

		return writeTree(place);
	});
}
