import {once} from 'node:events';
import net from 'node:net';
import test from 'ava';
import {expand, expandAll} from '../../source/config/expand.js';
import {createRepository, until} from '../helpers/sandbox.js';

const configure = (repo, workspace) => repo.write({'../home/.aitrc': JSON.stringify({workspace})});
const paths = ({files}) => files.map(({path}) => path);

test('named ignored files are copied in, and no ref ever holds them', async t => {
	const repo = await createRepository(t, {files: {'.gitignore': '.env*\nkeys/\n.cache/\n*.log\n', '.worktreeinclude': '# Keys\r\napps/*/keys/*.pem\r\nloose\r\n!.env.prod\r\n', 'apps/api/a': 'a\n'}});
	const copied = ['.env', 'apps/api/.env.local', 'apps/api/keys/dev.pem', 'new/.env'];
	const others = ['.env.prod', 'apps/api/keys/other', 'loose', 'new/file', '.cache/x/.env', 'x.log', '../linked'];
	repo.write(Object.fromEntries([...copied, ...others].map(file => [file, 'K=private-marker\n'])));
	await repo.sh('ln -s ../linked .env.link');

	const first = await repo.ait('run', '--', 'sh', '-c', 'grep -rl private-marke[r] . | LC_ALL=C sort; echo more >>.env.link; rm .gitignore');
	t.deepEqual(first.stdout.trim().split('\n'), [...copied, '.env.link'].map(file => `./${file}`).toSorted());
	t.is(repo.read('../linked'), 'K=private-marker\n');
	t.notRegex(await repo.allObjects(), /private-marker/u);
	const discarded = await repo.ait('discard', 'latest');
	t.regex(discarded.stderr, /Set aside, since no commit holds them: \.env\.link\n/u);

	const forced = 'touch x; git add -f .env x; git commit -qm forced';
	const attempts = await Promise.all([
		'touch x; git add -f .env',
		forced,
		`${forced}; git rm -q --cached .env; git commit -q --amend -m amended`,
		`${forced}; until git rev-parse -q --verify refs/ait-local/checkpoints/$AIT_ATTEMPT_ID; do sleep 0.2; done`,
	].map(async script => repo.run(script)));
	t.deepEqual(attempts.map(attempt => paths(attempt)), [['x'], ['x'], ['x'], ['x']]);
	t.notRegex(await repo.git('rev-list', '--objects', '--glob=refs/*'), /\.env/u);
});

test('setup and teardown show their output, and a failure loses nothing', async t => {
	const repo = await createRepository(t, {files: {a: 'a\n', '.gitignore': '.env\n'}});
	repo.write({'.env': 'A=1\n'});
	configure(repo, {setup: ['echo installing; echo lock >made; echo $AIT_SLUG >>.env', 'echo setup >>a'], teardown: 'echo dropping $AIT_SLUG; test -e ~/ready'});
	const run = await repo.ait('run', '--json', '--', 'cp', 'made', 'mine');
	const attempt = JSON.parse(run.stdout);
	t.regex(run.stderr, /Setup: echo installing.*\n {2}installing\n/u);
	t.deepEqual(paths(attempt), ['mine']);

	const held = await repo.ait('discard', attempt.id);
	t.regex(held.stderr, new RegExp(String.raw`  dropping ait_${attempt.shortId}\n.*Kept the workspace.*teardown command exited with 1`, 'su'));
	t.true(repo.at(attempt.workspace).has('mine'));
	await repo.write({'../home/ready': ''}).ait('cleanup', '--apply');
	t.false(repo.has(attempt.workspace));
	t.false(repo.has(`.git/ait-kept/${attempt.id}`), 'what setup made is not worth keeping');

	const failed = await configure(repo, {setup: ['echo why >&2; exit 3', 'touch ~/ran']}).ait('run', '--', 'sh', '-c', 'touch ~/ran');
	t.is(failed.exitCode, 1);
	t.regex(failed.stderr, / {2}why\n.*setup command exited with 3/su);
	t.false(repo.has('../home/ran'));
	t.like(await repo.json('show', 'latest'), {status: 'failed'});

	const slow = configure(repo, {setup: 'echo begun; sleep 600'}).start('git-ait', ['run', '--', 'true']);
	await until(() => slow.output().includes('  begun'));
	slow.child.kill('SIGTERM');
	await slow.done;
	t.like(await repo.json('show', 'latest'), {status: 'stopped'});
});

test('live attempts have ports and slugs of their own', async t => {
	const repo = await createRepository(t);
	configure(repo, {env: {PORT: '$((AIT_PORT + 1))', URL: 'localhost:$PORT/$AIT_SLUG'}});
	const script = 'echo $AIT_PORT $URL >seen; touch ~/up-$AIT_SLUG; until [ $(ls ~/up-* | wc -l) = 2 ]; do sleep 0.1; done';
	const attempts = await Promise.all([repo.run(script), repo.run(script)]);
	const ports = attempts.map(({workspace, shortId}) => {
		const [port, url] = repo.at(workspace).read('seen').trim().split(' ');
		t.is(url, `localhost:${Number(port) + 1}/ait_${shortId}`);
		return Number(port);
	});
	t.true(Math.abs(ports[0] - ports[1]) >= 10);

	const server = net.createServer().listen(ports[0] + 9, '127.0.0.1');
	t.teardown(() => server.close());
	await once(server, 'listening');
	t.not(Number(await repo.must('git', ['ait', 'open', attempts[0].id, '--', 'printenv', 'AIT_PORT'])), ports[0]);
});

test('expand leaves alone what it cannot fill in', t => {
	t.is(expand('$A $$A $B $((A+2)) $(($A + 2)) $((T+1)) $(id) $constructor', {A: '1', T: 'x'}), '1 $A $B 3 3 $((T+1)) $(id) $constructor');
	t.deepEqual(expandAll({URL: ':$PORT', PORT: '$((N + 1))', PATH: 'bin:$PATH'}, {N: '1', PORT: '9', PATH: '/bin'}), {URL: ':2', PORT: '2', PATH: 'bin:/bin'});
});

test('workspace.root may be inside, beside or above the checkout', async t => {
	const repo = await createRepository(t, {files: {'source/a': 'a\n', '.gitignore': '.env\n'}});
	repo.write({'.env': 'A=1\n'});
	for (const [root, folder] of [['tmp/my [trees]', 'tmp/my [trees]'], ['~/trees', '../home/trees'], ['..', '..']]) {
		const attempt = await configure(repo, {root}).run('test -f .env; touch new');
		t.is(attempt.workspace, repo.path(`${folder}/${attempt.shortId}`));
		t.is(await repo.git('status', '--porcelain'), '');
	}

	t.like(await repo.json('apply', 'latest'), {status: 'applied', workspace: null});
	await repo.sh('ln -s repo ../alias');
	for (const [root, problem] of [['.', /checkout itself/u], ['../alias', /checkout itself/u], ['.git/x', /git folder/u], ['source', /would hide a/u], ['source/a/b', /cannot be made/u]]) {
		const {exitCode, stderr} = await configure(repo, {root}).ait('run', '--', 'true');
		t.is(exitCode, 1);
		t.regex(stderr, problem);
	}
});
