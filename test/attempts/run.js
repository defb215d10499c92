import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import process from 'node:process';
import test from 'ava';
import {cli, createRepository, until} from '../helpers/sandbox.js';

test('a run is recorded in full, and leaves the checkout as it was', async t => {
	const repo = await createRepository(t);
	await repo.sh('echo staged >>b; git add b; echo edited >>b; echo mine >new');
	const untouched = async () => [fs.readFileSync(repo.path('.git/index')), repo.read('.git/config'), await repo.state(), await repo.git('--no-optional-locks', 'status', '--porcelain')];
	const before = await untouched();
	const script = 'cat b; echo "$AIT_ATTEMPT_ID $AIT_INTENT_ID $AIT_WORKSPACE_REF $(pwd -P)"; cat "$AIT_CONTEXT_FILE" >&2; echo x >>a; exit 3';
	const {exitCode, stdout, stderr} = await repo.ait('run', '--intent', 'Fix token expiry', '--', 'sh', '-c', script);
	const attempt = await repo.json('show', 'latest');
	const {id, shortId, intent, head, workspace, startedAt, endedAt} = attempt;

	t.is(exitCode, 3);
	t.is(stdout, `b\n${id} ${intent.id} ${workspace} ${workspace}\n`);
	t.regex(stderr, /Task: Fix token expiry/u);
	t.regex(stderr, new RegExp(String.raw`\n${shortId} failed \(exit 3, .*\): 1 file \+1 -0\n  M a  \+1 -0\nNext: git ait diff ${shortId} `, 'u'));
	t.regex(id, /^[\da-z]{26}$/u);
	t.like(attempt, {
		shortId: id.slice(-8),
		intent: {title: 'Fix token expiry'},
		agent: 'shell',
		model: null,
		prompt: null,
		command: ['sh', '-c', script],
		status: 'failed',
		exitCode: 3,
		base: await repo.head(),
		commits: [head],
		files: [{
			path: 'a', status: 'modified', additions: 1, deletions: 0,
		}],
		usage: null,
		workspace: repo.path(`../repo.ait/${shortId}`),
		author: 'Tester <tester@example.com>',
	});
	t.deepEqual(attempt.checks, []);
	t.true(new Date(startedAt).toISOString() === startedAt && startedAt < endedAt);
	t.deepEqual(await repo.json('list'), [attempt]);
	t.is(await repo.git('log', '-1', '--format=%s', head), 'Fix token expiry');
	t.is(await repo.at(workspace).git('status', '--porcelain'), '');
	t.deepEqual(await untouched(), before);
});

test('a run starts where the user stands: a subfolder, another base, a linked worktree, a hook', async t => {
	const repo = await createRepository(t, {files: {a: 'a\n', 'src/b': 'b\n'}});
	const first = await repo.head();
	await repo.commit({a: 'two\n'});
	await repo.sh('mkdir src/empty; git worktree add -q -b side ../side HEAD~');
	t.like(await repo.at('src/empty').run('touch made', '--base', 'HEAD~'), {base: first, files: [{path: 'src/empty/made'}]});
	const fromSide = await repo.at('../side/src').run('touch made');
	t.like(fromSide, {base: first, files: [{path: 'src/made'}], workspace: repo.path(`../repo.ait/${fromSide.shortId}`)});
	t.like(await repo.at(fromSide.workspace).json('show'), {id: fromSide.id});

	repo.script('.git/hooks/pre-commit', 'AIT_INTENT=Hooked git ait run -- sh -c "touch hooked; git add hooked; git commit -qnm Inner"');
	for (const checkout of [repo, repo.at('../side')]) {
		const base = await checkout.head();
		await checkout.sh('echo more >>a; git commit -qam Outer');
		t.is(await checkout.sh('git show --format=%P --name-only; git status --porcelain'), `${base}\n\na`);
		t.like(await repo.json('show'), {base, intent: {title: 'Hooked'}, files: [{path: 'hooked'}]});
	}
});

test('in a pipe, bytes, order and exit status pass through', async t => {
	const repo = await createRepository(t);
	const input = Buffer.alloc(3_000_000, Buffer.from(Array.from({length: 256}, (_, byte) => byte)));
	await repo.sh('git ait run -- cat | (sleep 1; cat) >../copy', {input});
	t.true(fs.readFileSync(repo.path('../copy')).equals(input));

	const apart = await repo.ait('run', 'sh', '-ec', 'echo out >/dev/stdout; echo err >/dev/stderr');
	t.like(apart, {exitCode: 0, stdout: 'out\n'});
	t.regex(apart.stderr, /^err$/mu);

	const together = await repo.sh('git ait run -- sh -c \'for i in $(seq 200); do echo o; echo e >&2; done\' 2>&1');
	t.true(process.platform !== 'linux' || together.includes('o\ne\n'.repeat(200)));

	const json = await repo.ait('run', '--json', 'echo', 'said');
	t.like(JSON.parse(json.stdout), {status: 'succeeded'});
	t.regex(json.stderr, /^said$/mu);
});

test('neither a reader that leaves nor a child that stays keeps a run from ending', async t => {
	const repo = await createRepository(t);
	t.is(await repo.sh('git ait run -- sh -c "touch kept; exec yes" 2>/dev/null | head -1'), 'y');
	t.like(await repo.json('show'), {files: [{path: 'kept'}]});
	t.like(await repo.start('sh', ['-c', 'git ait logs | true; git ait diff | true']).done, {stderr: ''});

	const {exitCode, stdout} = await repo.ait('run', 'sh', '-c', 'sleep 600 & echo $!');
	t.is(exitCode, 0);
	t.true(process.kill(Number.parseInt(stdout, 10)), 'the child was still there');
});

test('whatever signal ends a run, its work is saved', async t => {
	const repo = await createRepository(t);
	await Promise.all([['SIGINT', 130], ['SIGTERM', 143], ['SIGHUP', 129]].map(async ([signal, exitCode]) => {
		const running = repo.start(cli, ['run', '--json', 'sh', '-c', 'touch kept; echo ready; exec sleep 600']);
		await until(() => running.output().includes('ready\n'));
		running.child.kill(signal);
		const result = await running.done;
		t.is(result.exitCode, exitCode);
		t.like(JSON.parse(result.stdout), {status: 'stopped', signal, files: [{path: 'kept'}]});
	}));
	t.like(await repo.ait('run', 'sh', '-c', 'touch kept; kill -USR2 $$'), {stdout: ''});
	t.like(await repo.json('show'), {status: 'failed', signal: 'SIGUSR2', files: [{path: 'kept'}]});
});

test('a run that is killed outright shows as crashed, with its output and files', async t => {
	const repo = await createRepository(t);
	const running = repo.start(cli, ['run', 'sh', '-c', 'touch kept; echo ready; exec sleep 600']);
	await until(() => running.output().includes('ready\n'));
	const {status, workspace} = await repo.json('show');
	t.is(status, 'running');
	process.kill(-running.child.pid, 'SIGKILL');
	await running.done;
	t.like(await repo.json('show'), {status: 'crashed', exitCode: null, endedAt: null});
	t.like(await repo.json('logs'), {output: 'ready\n'});
	t.true(repo.at(workspace).has('kept'));
});

test('a SHA-256 repository with no identity, a failing signer and failing hooks still records', async t => {
	const repo = await createRepository(t, {init: ['--object-format=sha256']});
	await repo.sh('git config --global --remove-section user; git config user.useConfigOnly true; git config commit.gpgSign true; git config gpg.program false');
	for (const hook of ['pre-commit', 'post-checkout', 'reference-transaction']) {
		repo.script(`.git/hooks/${hook}`, 'exit 1');
	}

	const attempt = await repo.run('echo x >>a', '--dirty');
	t.like(attempt, {status: 'succeeded', author: null, files: [{path: 'a'}]});
	t.regex(attempt.head, /^[\da-f]{64}$/u);
	t.like(await repo.json('why', attempt.head), {attempts: [{id: attempt.id}]});
	t.is(await repo.sh(`git fsck --strict --no-dangling; git log -1 --format=%ae ${attempt.head}`), 'git-ait@invalid');
});
