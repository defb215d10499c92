import process from 'node:process';
import test from 'ava';
import {commit, createDiverged, pathsOf} from '../../helpers/diverged.js';
import {until} from '../../helpers/sandbox.js';

const waysToLeave = [
	'git checkout -q v1',
	'git switch -qc fix other',
	'git reset -q --hard v1',
	'git reset -q --hard other',
	'git reset -q --soft v1',
	'git reset -q HEAD~',
	'git reset -q --soft v1; git stash -q',
	'git checkout -q v1; git commit -q --amend -m reworded',
	'git checkout -q other; git reset -q --soft v1; git reset -q --hard',
	'git commit -q --amend -m reworded',
	'git rebase -q --onto v1 HEAD~',
	'git rebase -q -X ours other',
	'git switch -q --orphan fresh',
	'git checkout -q --orphan fresh',
];

for (const leave of waysToLeave) {
	test(`only the agent's own file lands after ${leave}`, async t => {
		for (const work of ['echo x >x', commit('x')]) {
			const repo = await createDiverged(t);
			const before = await repo.head();
			const attempt = await repo.run(`${leave}; ${work}`);
			t.is(pathsOf(attempt), 'x', work);
			await repo.json('apply', attempt.id);
			t.is(await repo.git('diff', '--name-status', before), 'A\tx', work);
		}
	});
}

test('promote, land and rebase take only the own change too, also without a reflog', async t => {
	const repo = await createDiverged(t);
	await repo.sh('git config core.logAllRefUpdates false; git branch release');
	const before = await repo.head();
	const [promoted, landed, rebased] = await Promise.all(['x', 'y', 'z'].map(async name => repo.run(`git checkout -q v1; ${commit(name)}`)));
	await repo.json('promote', promoted.id, '--to', 'release');
	t.is(await repo.git('diff', '--name-status', before, 'release'), 'A\tx');
	await repo.json('land', landed.id, '--check', 'test -f mine');
	t.is(await repo.git('diff', '--name-status', before), 'A\ty');
	const {head} = await repo.json('rebase', rebased.id);
	t.is(await repo.git('diff', '--name-status', 'main', head), 'A\tz');
});

test('diff leaves out what was checked out by hand after the run', async t => {
	const repo = await createDiverged(t);
	const {id, workspace} = await repo.run('true');
	await repo.at(workspace).sh('git checkout -q v1; echo x >x');
	const {stdout} = await repo.ait('diff', id);
	t.deepEqual(stdout.match(/^diff .*/gmu), ['diff --git a/x b/x']);
});

test('an attempt that comes back from an older commit has its earlier work again', async t => {
	const repo = await createDiverged(t);
	const base = await repo.head();
	const {stdout, stderr} = await repo.ait('run', '--json', '--', 'sh', '-ec', `${commit('x')}; git checkout -q v1`);
	const attempt = JSON.parse(stdout);
	t.regex(stderr, /What it had before is kept: git ait checkpoints/u);
	t.is(pathsOf(attempt), '');
	await repo.at(attempt.workspace).git('checkout', '-q', '-');
	await repo.json('apply', attempt.id);
	t.is(await repo.git('diff', '--name-status', base), 'A\tx');
});

test('a revert is the agent\'s own work, committed or not', async t => {
	for (const flag of ['--no-edit', '--no-commit']) {
		const repo = await createDiverged(t);
		t.like(await repo.run(`git revert ${flag} HEAD >&2`, '--apply', 'auto'), {status: 'applied'}, flag);
		t.false(repo.has('mine'));
	}
});

test('a check that ran on an older commit does not get an attempt applied', async t => {
	const repo = await createDiverged(t);
	const {stderr} = await repo.ait('run', '--apply', 'auto', '--check', 'true', '--', 'sh', '-c', 'git checkout -q v1; touch x');
	t.regex(stderr, /Not applied: its check ran without some of your commits; git ait land/u);
	t.false(repo.has('x'));
});

const unfinishedCommands = [
	['merge', 'git merge other'],
	['rebase', 'git rebase other'],
	['cherry-pick', 'git cherry-pick other'],
	['revert', 'echo again >a; git commit -qam again; git revert HEAD~2'],
	['am', 'git format-patch -1 --stdout other | git am -3'],
	['bisect', 'git bisect start HEAD v1'],
];

for (const [operation, script] of unfinishedCommands) {
	test(`an unfinished ${operation} is held, and lands what is left once it is given up`, async t => {
		const repo = await createDiverged(t);
		const before = await repo.state();
		const {id, workspace} = await repo.run(`(${script}) >&2 || true; echo x >x`, '--apply', 'auto');
		for (const command of [['apply', id], ['promote', id, '--to', 'fresh'], ['land', id]]) {
			const {exitCode, stdout, stderr} = await repo.ait(...command);
			t.is(exitCode, 1, command[0]);
			t.regex(stdout + stderr, new RegExp(`left a git ${operation} unfinished`, 'u'));
		}

		t.deepEqual(await repo.state(), before);
		await repo.at(workspace).git(operation, operation === 'bisect' ? 'reset' : '--abort');
		await repo.json('apply', id);
		t.is(await repo.git('diff', '--name-only', before.head.split('\n')[0]), operation === 'revert' ? 'a\nx' : 'x');
	});
}

test('an unfinished merge is still held after its workspace has gone', async t => {
	const repo = await createDiverged(t);
	const {id} = await repo.run('git merge other >&2 || echo resolved >a');
	await repo.json('discard', id);
	await repo.json('recover', id);
	const applied = await repo.ait('apply', id);
	t.regex(applied.stderr, /left a git merge unfinished/u);
	const rebased = await repo.ait('rebase', id, '--onto', 'other');
	t.regex(rebased.stderr, /cannot be rebased, since it left a git merge unfinished/u);
	await repo.json('apply', id, '--force');
	t.is(repo.read('a'), 'resolved\n');
});

test('only conflict markers that the attempt added hold it', async t => {
	const repo = await createDiverged(t);
	const conflict = '<<<<<<< HEAD\nours\n=======\ntheirs\n>>>>>>> other\n';
	await repo.commit({example: conflict, '.gitattributes': 'lock -diff\n'});
	const expected = [
		['git merge other >&2 || git commit -qam merged', ['a']],
		['cat example example >twice; mv twice example', ['example']],
		['cp example lock', ['lock']],
		['echo more >>example', undefined],
		['git mv example renamed', undefined],
		[String.raw`printf 'Heading\n=======\n' >readme.md`, undefined],
	];
	for (const [script, paths] of expected) {
		const {id} = await repo.run(script);
		const {stdout} = await repo.ait('apply', id, '--dry-run', '--json');
		t.deepEqual(JSON.parse(stdout).landing.obstacle, paths ? {kind: 'unfinished', flaws: [{kind: 'markers', paths}]} : null, script);
	}
});

const nestRepository = `git init -q app; (cd app; ${commit('x')}; echo y >y); git add -A; git commit -qm scaffold`;

test('a nested repository is held, and its files land once it is made a plain folder', async t => {
	const repo = await createDiverged(t);
	const {id, workspace} = await repo.run(nestRepository);
	const {stderr} = await repo.ait('apply', id);
	t.regex(stderr, /commits a nested repository .*:\n {2}app\n/u);
	await repo.at(workspace).sh('git rm -q --cached app; mv app/.git "$HOME/app.git"');
	await repo.json('apply', id);
	t.is(await repo.git('ls-files', 'app'), 'app/x\napp/y');
});

test('a nested repository outlives a discard and a forced apply', async t => {
	for (const command of [['discard'], ['apply', '--force']]) {
		const repo = await createDiverged(t);
		const {id} = await repo.run(nestRepository);
		await repo.json(...command, id);
		const kept = repo.at(`.git/ait-kept/${id}/app`);
		t.is(await kept.git('log', '--format=%s'), 'x');
		t.is(kept.read('y'), 'y\n');
	}
});

test('a real submodule lands', async t => {
	const repo = await createDiverged(t);
	const {status} = await repo.run(`git submodule add -q ${repo.root} 'my module'`, '--apply', 'auto');
	t.is(status, 'applied');
});

test('land holds a check that needs ignored source, until that source is added', async t => {
	const repo = await createDiverged(t);
	const {id, workspace} = await repo.run('mkdir lib; echo : >lib/part; echo . lib/part >main.sh');
	const {exitCode, stdout, stderr} = await repo.ait('land', id, '--check', 'sh main.sh');
	t.is(exitCode, 1);
	t.regex(stdout + stderr, /passes only with ignored files, which do not land: lib\/part/u);
	await repo.at(workspace).git('add', '--force', 'lib/part');
	await repo.json('land', id, '--check', 'sh main.sh');
	t.is(repo.read('lib/part'), ':\n');
});

test('build output, caches and ignored files that no check needs hold nothing', async t => {
	const repo = await createDiverged(t);
	const script = 'mkdir lib dist node_modules; touch x lib/notes dist/out.js node_modules/dep.js run.log';
	const {id, status} = await repo.run(script, '--apply', 'auto', '--check', 'cat dist/out.js node_modules/dep.js run.log');
	t.is(status, 'applied');
	t.true(repo.has(`.git/ait-kept/${id}/lib/notes`));
});

test('ignored files come back after a kill during a check', async t => {
	const repo = await createDiverged(t);
	const {id, workspace} = await repo.run('mkdir lib; echo only >lib/part; touch x');
	const started = repo.path('../started');
	const {child, done} = repo.start('git', ['ait', 'land', id, '--check', `touch ${started}; while test -e ${started}; do sleep 0.1; done`]);
	await until(() => repo.has(started));
	t.false(repo.at(workspace).has('lib/part'));
	process.kill(-child.pid, 'SIGKILL');
	await repo.sh(`rm ${started}`);
	await done;
	await repo.json('apply', id, '--dry-run');
	t.is(repo.at(workspace).read('lib/part'), 'only\n');
});
