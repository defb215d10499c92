import test from 'ava';
import {repositoryInPlace} from '../helpers/conversation.js';
import {playInterleaving} from '../helpers/interleaving.js';

// The last five each showed a way to give a closing line to the function beside it.
const seeds = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 28, 30, 34, 46, 69];

for (const seed of seeds) {
	test(`no line is given to a prompt that did not write it, seed ${seed}`, async t => {
		const {wrong, missed, agentLines, log} = await playInterleaving(await repositoryInPlace(t), seed);
		t.deepEqual(wrong, [], log.join('\n'));
		t.true(missed.length <= agentLines / 4, JSON.stringify(missed));
	});
}
