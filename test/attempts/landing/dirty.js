import test from 'ava';
import {createRepository} from '../../helpers/sandbox.js';

const files = {a: '1\n2\n3\n4\n5\n6\n7\n8\n9\n', b: 'b\n'};

test('the agent sees uncommitted edits; only its own change lands, and the snapshot is never shared', async t => {
	const repo = await createRepository(t, {files});
	const origin = await repo.withOrigin();
	await repo.sh('sed -i.bak s/1/STAGED/ a; git add a; sed -i.bak s/5/UNSTAGED/ a; rm a.bak; echo PRIVATE >draft');
	const before = await repo.state();

	const attempt = await repo.run('grep -q STAGED a; grep -q UNSTAGED a; test -f draft; echo agent >>a; echo agent >new', '--dirty');

	t.deepEqual(await repo.state(), before);
	t.deepEqual(attempt.files.map(file => [file.path, file.additions, file.deletions]), [['a', 1, 0], ['new', 1, 0]]);

	await repo.json('apply');
	t.is(await repo.git('show', 'HEAD:a'), `${files.a}agent`);
	t.is(await repo.git('show', ':a'), `${files.a.replace('1', 'STAGED')}agent`);
	t.is(repo.read('a'), `${before.files.a}agent\n`);
	t.is(await repo.git('status', '--porcelain'), 'MM a\n?? draft');

	await repo.json('list');
	await repo.git('push', '--quiet', 'origin', 'main', 'refs/ait/*');
	t.notRegex(await origin.allObjects(), /PRIVATE|\n(?:UN)?STAGED\n/u);
	t.deepEqual(await repo.refs('refs/ait/heads'), []);

	await repo.json('undo');
	t.deepEqual(await repo.state(), before);

	await repo.json('promote', '--to', 'clean');
	t.is(await repo.git('diff', '--numstat', 'main', 'clean'), '1\t0\ta\n1\t0\tnew');
	t.is(await repo.git('rev-parse', 'clean^'), await repo.head());
});

test('work that builds on uncommitted lines joins them uncommitted, or lands once they are committed', async t => {
	const repo = await createRepository(t, {files});
	repo.write({draft: 'start\n'});
	const {shortId} = await repo.run('echo finish >>draft; echo agent >>b', '--dirty');
	const before = await repo.state();

	const {exitCode, stderr} = await repo.ait('apply');
	t.is(exitCode, 1);
	t.true(stderr.includes(`git ait apply ${shortId} --no-commit`));
	t.deepEqual(await repo.state(), before);

	await repo.json('apply', shortId, '--no-commit');
	t.deepEqual(await repo.state(), {...before, files: {...before.files, draft: 'start\nfinish\n', b: 'b\nagent\n'}});
	t.like(await repo.json('apply', shortId, '--no-commit'), {landing: {result: 'present'}});
	await repo.json('undo');
	t.deepEqual(await repo.state(), before);

	await repo.commit({draft: 'start\n'});
	await repo.json('apply');
	t.is(await repo.git('show', '--format=', '--numstat'), '1\t0\tb\n1\t0\tdraft');
});

test('an edit made since the snapshot to the agent\'s lines holds it', async t => {
	const repo = await createRepository(t, {files});
	repo.write({b: 'mine\n'});
	await repo.run('echo agent >>a', '--dirty');
	await repo.sh('echo later >>a');
	const before = await repo.state();

	for (const flags of [[], ['--no-commit']]) {
		const {stderr} = await repo.ait('apply', ...flags);
		t.regex(stderr, /would overwrite uncommitted files in .*:\n {2}a\n/u);
		t.deepEqual(await repo.state(), before);
	}
});
