import process from 'node:process';
import test from 'ava';
import {
	fileOf, pathsOf, startWaiting, untilCheckpoint, verdicts,
} from '../helpers/attempts.js';
import {createRepository, until} from '../helpers/sandbox.js';

test('after kill -9 everything is recovered, even with a torn index, and the next steps work', async t => {
	const repo = await createRepository(t);
	const {attempt, workspace, kill} = await startWaiting(repo, 'echo 1 >a; git commit -qam one; echo 2 >new; echo said');
	await kill();
	workspace.write({[await workspace.git('rev-parse', '--git-path', 'index')]: ''});
	t.like(await repo.json('show', 'latest'), {status: 'crashed'});
	t.deepEqual(await verdicts(repo, '--apply', '--older-than', '0'), {[attempt.id]: `keep: crashed; git ait recover ${attempt.shortId}`});

	const {stdout, stderr} = await repo.ait('recover', attempt.shortId);
	t.regex(stdout, /^Recovered/u);
	t.deepEqual(pathsOf(await repo.json('show', 'latest')), ['a', 'new']);
	t.regex(await repo.git('ait', 'logs', 'latest'), /said/u);
	const steps = /Next: (.+)/u.exec(stderr)[1].split(' · ');
	t.true(steps.length > 1);
	for (const step of steps) {
		await repo.sh(/apply|discard/u.test(step) ? `${step}; git ait undo` : step);
	}
});

test('a kill during checkout, setup or checks leaves an attempt that recovers and opens', async t => {
	const repo = await createRepository(t, {files: {a: 'a\n', '.gitattributes': 'a filter=slow\n'}});
	const pause = repo.path('../pause');
	repo.script(pause, 'if test "$PAUSE" = "$1"; then touch "$0-$1"; while test -e "$0-$1"; do sleep 0.05; done; exit 1; fi');
	await repo.git('config', 'filter.slow.smudge', `${pause} checkout; cat`);
	repo.write({'.aitrc': `workspace:\n  setup: ${pause} setup\n`});
	await repo.git('ait', 'trust');
	for (const moment of ['checkout', 'setup', 'check']) {
		const run = repo.start('git-ait', ['run', '--check', `${pause} check`, '--', 'sh', '-c', 'echo work >new'], {env: {PAUSE: moment}});
		await until(() => repo.has(`${pause}-${moment}`));
		process.kill(-run.child.pid, 'SIGKILL');
		const recovered = await until(() => run.child.signalCode).then(async () => repo.json('recover'));
		await repo.must('rm', [`${pause}-${moment}`]);
		t.is(recovered.status, 'crashed');
		t.deepEqual(pathsOf(recovered), moment === 'check' ? ['new'] : [], `killed during ${moment}`);
		t.is(await repo.git('ait', 'open', '--', 'cat', 'a'), 'a');
	}
});

test('after its folder is deleted the commits and the last checkpoint are left', async t => {
	const repo = await createRepository(t);
	const {attempt, workspace, kill} = await startWaiting(repo, 'echo 1 >a; git commit -qam one; echo 2 >new');
	await untilCheckpoint(repo, attempt, 'new', '2');
	await kill();
	await repo.sh('git clean -xdff; test -d ../repo.ait; rm -r ../repo.ait');
	t.false(workspace.has('.'));
	const recovered = await repo.json('recover');
	t.deepEqual([await fileOf(repo, recovered, 'a'), await fileOf(repo, recovered, 'new'), recovered.commits.length], ['1', '2', 2]);
	t.is(await repo.git('ait', 'open', '--', 'pwd'), workspace.root);
});

test('an owner from before a reboot is dead, even if its process id is in use', async t => {
	const repo = await createRepository(t);
	const {attempt} = await startWaiting(repo, 'echo 1 >new');
	t.is(attempt.status, 'running');
	const ref = `refs/ait-local/attempts/${attempt.id}`;
	await repo.sh(`export GIT_INDEX_FILE=../index; git read-tree ${ref}
		blob=$(git show ${ref}:facts.json | sed 's/"boot": *"[^"]*"/"boot":"earlier"/' | git hash-object -w --stdin)
		git update-index --cacheinfo 100644,$blob,facts.json
		git update-ref ${ref} $(git cat-file commit ${ref} | sed "1s/ .*/ $(git write-tree)/" | git hash-object -t commit -w --stdin)`);
	t.like(await repo.json('show', 'latest'), {status: 'crashed'});
	t.deepEqual(pathsOf(await repo.json('recover')), ['new']);
});
