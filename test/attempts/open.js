import test from 'ava';
import {
	collectGarbage, fileOf, pathsOf, verdicts,
} from '../helpers/attempts.js';
import {createRepository} from '../helpers/sandbox.js';

test('edits made through open join the attempt, and revive a discarded one', async t => {
	const repo = await createRepository(t);
	await repo.run('echo 1 >a');
	t.like(await repo.ait('open', '--', 'sh', '-c', 'echo 2 >b; exit 7'), {exitCode: 7});
	t.like(await repo.ait('open', '--', 'no-such-program'), {exitCode: 127});
	await repo.json('discard');
	t.like(await repo.json('open', '--', 'true'), {status: 'discarded'});
	await repo.ait('open', {input: 'echo 3 >c', env: {SHELL: '/bin/sh'}});
	const attempt = await repo.json('show', 'latest');
	t.is(attempt.status, 'succeeded');
	t.deepEqual(pathsOf(attempt), ['a', 'b', 'c']);
});

test('a fetched attempt survives discard and opens; fetched events delete nothing', async t => {
	const repo = await createRepository(t);
	await repo.withOrigin();
	const attempt = await repo.run('echo 1 >a');
	await repo.git('push', '-q', 'origin', 'refs/ait/*');
	const colleague = await repo.colleague();
	await colleague.git('fetch', '-q', 'origin', 'refs/ait/*:refs/ait/*');
	await colleague.json('discard', attempt.id);
	await collectGarbage(colleague);
	await colleague.json('recover', attempt.id);
	t.is(await colleague.git('ait', 'open', attempt.id, '--', 'cat', 'a'), '1');

	await colleague.sh(`git ait rewind ${attempt.id} 0; git ait discard ${attempt.id}`);
	await repo.git('fetch', '-q', colleague.root, 'refs/ait/attempts/*:refs/ait/attempts/*');
	t.deepEqual(await verdicts(repo, '--apply', '--older-than', '0', '--kept-files'), {[attempt.id]: 'keep: discarded in another clone'});
	await collectGarbage(repo);
	t.is(repo.at(attempt.workspace).read('a'), '1\n');
	t.is(await fileOf(repo, attempt, 'a'), '1');
});
