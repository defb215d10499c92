import test from 'ava';
import {createMonorepo} from '../helpers/installed.js';

test('a check and a hook load the attempt\'s packages, and no write reaches the checkout\'s', async t => {
	const repo = await createMonorepo(t);
	repo.script('.git/hooks/pre-commit', 'echo hook >node_modules/dep/index.js; node packages/app/test.js');
	const before = await repo.state();

	const broken = await repo.run('echo agent >node_modules/dep/index.js; sed -i s/+/-/ packages/lib/index.js', '--check', 'node packages/app/test.js', '--apply', 'auto');
	t.like(broken, {status: 'succeeded', checks: [{passed: false}], files: {length: 1}});
	const held = await repo.ait('apply');
	t.regex(held.stderr, /-1 == 3/u);
	t.deepEqual(await repo.state(), before);

	const sound = await repo.run('grep installed node_modules/dep/index.js; touch new', '--check', 'node packages/app/test.js', '--apply', 'auto');
	t.is(sound.status, 'applied');
	t.false(repo.has('.git/ait-kept'));
});
