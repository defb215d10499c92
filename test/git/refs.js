import test from 'ava';
import {RefConflict, updateRefs} from '../../source/git/commands/refs.js';
import {createRepository, enterSandbox} from '../helpers/sandbox.js';

enterSandbox(test);

test('refs move together, and only from what they were expected to hold', async t => {
	const repo = await createRepository(t);
	const first = await repo.head();
	const second = await repo.commit({a: 'two\n'});
	await updateRefs(repo, [{ref: 'refs/x/held', to: first}]);
	for (const stale of [{ref: 'refs/x/held', to: second}, {ref: 'refs/x/held', to: second, from: second}, {ref: 'refs/x/held', from: second}, {ref: 'refs/x/absent', to: second, from: first}]) {
		await t.throwsAsync(updateRefs(repo, [{ref: 'refs/x/along', to: first}, stale]), {instanceOf: RefConflict});
	}

	t.is(await repo.git('for-each-ref', '--format=%(refname) %(objectname)', 'refs/x'), `refs/x/held ${first}`);
});
