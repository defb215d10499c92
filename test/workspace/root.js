import fs from 'node:fs';
import test from 'ava';
import {createRepository} from '../helpers/sandbox.js';

test('the root is private, links to the neighbours in use, and goes with its last workspace', async t => {
	const repo = await createRepository(t, {files: {'app/package.json': '{"dependencies": {"lib": "file:../../lib"}}'}});
	repo.write({'../lib/index.js': 'lib\n', '../unused/file': ''});
	const {id, shortId} = await repo.run('cat ../lib/index.js >seen');
	t.is(fs.statSync(repo.path('../repo.ait')).mode % 0o1000, 0o700);
	t.deepEqual(fs.readdirSync(repo.path('../repo.ait')).toSorted(), ['.gitignore', 'lib', shortId].toSorted());

	await repo.json('apply', id);
	t.is(repo.read('seen'), 'lib\n');
	t.false(repo.has('../repo.ait'));
	t.false(repo.has('.ait'));
	t.is(repo.read('../lib/index.js'), 'lib\n');
});
