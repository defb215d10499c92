import test from 'ava';
import {createRepository} from '../../helpers/sandbox.js';

const lines = (...numbers) => numbers.map(number => `${number}\n`).join('');

test('fast-forwards, notes each commit and releases the workspace', async t => {
	const repo = await createRepository(t);
	const attempt = await repo.run('echo one >>a; git commit -qam One; echo two >new', '--intent', 'Fix token expiry');

	const {stdout, exitCode} = await repo.ait('apply', 'latest');

	t.is(exitCode, 0);
	t.is(stdout, `Applied ${attempt.shortId} to main as 2 commits, now at ${attempt.head.slice(0, 7)}: 2 files +2 -0\n`);
	t.is(await repo.head(), attempt.head);
	t.is(await repo.git('status', '--porcelain'), '');
	t.is(repo.read('new'), 'two\n');
	t.false(repo.has(attempt.workspace));
	t.like(await repo.json('show', 'latest'), {status: 'applied', workspace: null});
	for (const commit of attempt.commits) {
		t.is(await repo.git('notes', '--ref=ait', 'show', commit), `ait: ${attempt.id} shell Fix token expiry`);
		t.like(await repo.json('why', commit), {commit, attempts: [{id: attempt.id}]});
	}

	const before = await repo.state();
	t.like(await repo.ait('apply', 'latest'), {exitCode: 0, stdout: `${attempt.shortId} is already applied to main.\n`});
	t.deepEqual(await repo.state(), before);
});

test('replays each commit onto a branch that has moved, and only once', async t => {
	const repo = await createRepository(t, {files: {a: lines(1, 2, 3, 4, 5, 6), b: 'b\n'}});
	const attempt = await repo.run('echo 7 >>a; git commit -qam One --author "Agent <agent@example.com>"; git mv b c; git commit -qm Two');
	const tip = await repo.commit({a: lines(0, 1, 2, 3, 4, 5, 6)});

	const {landing} = await repo.json('apply', attempt.shortId);

	t.is(await repo.git('log', '--format=%s by %an for %cn', `${tip}..`), 'Two by Tester for Tester\nOne by Agent for Tester');
	t.is(landing.commits.join('\n'), await repo.git('rev-list', '--reverse', `${tip}..`));
	t.is(repo.read('a'), lines(0, 1, 2, 3, 4, 5, 6, 7));
	t.like(await repo.json('why', 'HEAD'), {attempts: [{id: attempt.id}]});
	t.deepEqual(await repo.json('why', tip), {commit: tip, attempts: []});

	const rewritten = await repo.commit({a: 'all mine\n'});
	t.like(await repo.json('apply', attempt.shortId), {landing: {result: 'present'}});
	t.is(await repo.head(), rewritten);
});

test('unrelated staged, unstaged, untracked and ignored edits survive byte for byte', async t => {
	const repo = await createRepository(t, {
		files: {
			a: 'a\n', b: 'b\n', c: 'c\n', d: 'd\n', '.gitignore': '*.db\n',
		},
	});
	await repo.run('echo agent >>a');
	await repo.commit({e: 'moved on\n'});
	await repo.sh(String.raw`echo staged >>b; git add b; printf 'more\r\n' >>b; echo mine >>c; git rm -q d; echo u >untracked; echo x >dev.db; echo i >intended; git add -N intended`);
	const before = await repo.state();
	const status = await repo.git('status', '--porcelain');
	const staged = await repo.git('diff', '--cached');

	await repo.json('apply', 'latest');

	const after = await repo.state();
	t.deepEqual(after.files, {...before.files, a: 'a\nagent\n'});
	t.is(await repo.git('status', '--porcelain'), status);
	t.is(await repo.git('diff', '--cached'), staged);
	t.is(await repo.git('stash', 'list'), '');
});

test('whatever is in the way holds the attempt, is named, and changes nothing', async t => {
	const repo = await createRepository(t, {files: {a: 'a\n', gone: 'g\n', 'folder/x': 'x\n'}});
	const {shortId} = await repo.run('echo agent >>a; echo n >new; mkdir deep; echo n >deep/file; rm gone; rm -r folder; echo f >folder');
	repo.write({'.git/info/exclude': `${repo.read('.git/info/exclude')}*.db\n`});
	const cases = [
		['a', 'echo mine >>a'],
		['a', 'echo mine >>a; git add a'],
		['a', 'echo mine >>a; git add a; git show HEAD:a >a'],
		['a', 'rm a'],
		['a', 'git update-index --assume-unchanged a; echo mine >>a'],
		['a', 'git update-index --skip-worktree a; echo mine >>a'],
		['gone', 'echo mine >>gone'],
		['new', 'echo mine >new'],
		['new', 'echo mine >new; echo /new >.gitignore'],
		['new', 'ln -s nowhere new'],
		['new/dev.db', 'mkdir new; echo mine >new/dev.db'],
		['deep', 'echo mine >deep; echo /deep >.gitignore'],
		['folder/dev.db', 'echo mine >folder/dev.db'],
	];

	for (const [file, edit] of cases) {
		await repo.sh(edit);
		const before = await repo.state();
		t.like(await repo.ait('apply', 'latest'), {
			exitCode: 1,
			stdout: '',
			stderr: `Held ${shortId}: it would overwrite uncommitted files in ${repo.root}:\n  ${file}\nNothing was changed. Commit or move them, then: git ait apply ${shortId}\n`,
		}, `after ${edit}`);
		t.deepEqual(await repo.state(), before, `after ${edit}`);
		await repo.sh('rm .git/index; git reset -q --hard; git clean -qxdf -e .ait');
	}

	t.like(await repo.json('apply', 'latest'), {status: 'applied'});
	t.is(repo.read('folder'), 'f\n');
});

test('a conflict is held the same way each time', async t => {
	const repo = await createRepository(t);
	const attempt = await repo.run('echo agent >a; echo agent >b');
	await repo.commit({a: 'mine\n'});
	const before = await repo.state();

	const first = await repo.ait('apply', 'latest');

	t.like(first, {exitCode: 1, stderr: `Held ${attempt.shortId}: it conflicts with main in:\n  a\nNothing was changed. Resolve it in the attempt's workspace: git ait rebase ${attempt.shortId} --onto main\n`});
	t.deepEqual(await repo.ait('apply', 'latest'), first);
	const {stdout, exitCode} = await repo.ait('apply', 'latest', '--json', '--dry-run');
	t.is(exitCode, 1);
	t.like(JSON.parse(stdout), {status: 'succeeded', workspace: attempt.workspace, landing: {result: 'held', obstacle: {kind: 'conflict', paths: ['a']}}});
	t.deepEqual(await repo.state(), before);
});

test('a merge, rebase or cherry-pick in progress holds it, and so does a lock that is not ours', async t => {
	const repo = await createRepository(t);
	await repo.run('echo agent >>b');
	await repo.sh('git switch -qc side; echo side >a; git commit -qam Side; git switch -q main; echo main >a; git commit -qam Main');
	const cases = [
		['! git merge side', /a git merge is in progress/u, 'git merge --abort'],
		['! git rebase side', /a git rebase is in progress/u, 'git rebase --abort'],
		['! git cherry-pick side', /a git cherry-pick is in progress/u, 'git cherry-pick --abort'],
		['! git merge --squash side', /has unresolved conflicts in:\n {2}a\n/u, 'git reset --hard'],
		['touch .git/index.lock', /another git command holds .*index\.lock/u, 'rm .git/index.lock'],
	];

	for (const [begin, message, end] of cases) {
		await repo.sh(begin);
		const before = await repo.state();
		const {exitCode, stderr} = await repo.ait('apply', 'latest');
		t.is(exitCode, 1);
		t.regex(stderr, message);
		t.deepEqual(await repo.state(), before);
		await repo.sh(end);
	}
});

test('--dry-run, --squash and --no-commit', async t => {
	const repo = await createRepository(t);
	const base = await repo.head();
	const attempt = await repo.run('echo 1 >>a; git commit -qam One; echo 2 >new; git add new; git commit -qm Two', '--intent', 'Do both');
	const before = await repo.state();

	t.like(await repo.ait('apply', '--dry-run'), {exitCode: 0, stdout: `${attempt.shortId} would apply cleanly to main as 2 commits: 2 files +2 -0\n`});
	t.deepEqual(await repo.state(), before);
	t.like(await repo.json('show'), {status: 'succeeded', workspace: attempt.workspace});

	await repo.json('apply', '--squash');
	t.is(await repo.git('log', '--format=%P%n%B', '-1'), `${base}\nDo both\n\n* One\n* Two\n`);
	await repo.json('undo');

	t.like(await repo.json('apply', '--no-commit'), {status: 'applied', landing: {commits: []}});
	t.is(await repo.head(), base);
	t.is(await repo.git('status', '--porcelain'), 'M  a\nA  new');
	t.like(await repo.json('apply', '--no-commit'), {landing: {result: 'present'}});
	await repo.json('undo');
	t.deepEqual(await repo.state(), before);

	await repo.json('apply', '--message', '-My words');
	t.is(await repo.git('log', '--format=%s', `${base}..`), '-My words');
});

test('odd names, modes, links and binary files land exactly, from a subfolder and on a detached HEAD', async t => {
	const repo = await createRepository(t, {files: {'sub/keep': 'k\n', tool: 't\n'}, init: ['--object-format=sha256']});
	const attempt = await repo.run(String.raw`for name in 文档.txt 'a b.txt' -x '[id].ts' '*' "$(printf 'new\nline')" "$(printf 'latin\351')"; do echo x >"./$name"; done; chmod +x tool; ln -s tool link; printf '\0\1\377' >binary`);
	await repo.commit({other: 'o\n'});
	await repo.git('switch', '--quiet', '--detach');

	t.like(await repo.at('sub').json('apply'), {status: 'applied', landing: {branch: null}});

	t.is(await repo.git('diff', '--name-only', attempt.head, 'HEAD'), 'other');
	t.is(await repo.git('status', '--porcelain'), '');
	t.not(await repo.git('rev-parse', 'main'), await repo.head());
	t.like(await repo.json('why'), {attempts: [{id: attempt.id}]});
});

test('brings only the attempt\'s commits, not those of the branch it started from', async t => {
	const repo = await createRepository(t);
	await repo.git('switch', '--quiet', '--create', 'feature');
	await repo.commit({unfinished: 'u\n'});
	await repo.run('echo agent >>a');
	await repo.git('switch', '--quiet', 'main');

	await repo.json('apply');

	t.is(await repo.git('ls-files'), 'a\nb');
	t.is(repo.read('a'), 'a\nagent\n');
});

test('a change that was merged by hand is recognised, and an empty attempt is no error', async t => {
	const repo = await createRepository(t);
	const attempt = await repo.run('echo 1 >a; git commit -qam One; echo 2 >a');
	await repo.sh(`git merge -q --squash ${attempt.head}; git commit -qm Squashed`);
	const tip = await repo.head();

	t.like(await repo.json('apply'), {status: 'applied', workspace: null, landing: {result: 'present'}});
	await repo.run('true');
	t.like(await repo.json('apply'), {status: 'succeeded', landing: {result: 'empty'}});
	t.is(await repo.head(), tip);
});

test('edits made in the workspace come along, and after an apply only the new ones land', async t => {
	const repo = await createRepository(t);
	const attempt = await repo.run('echo one >>a');
	repo.at(attempt.workspace).write({byHand: 'h\n'});

	const {stderr} = await repo.ait('apply', '--squash');
	t.regex(stderr, /Edits made in the workspace since the run are now part of/u);
	t.is(repo.read('byHand'), 'h\n');

	await repo.commit({a: 'rewritten\n'});
	t.like(await repo.json('open', 'latest', '--', 'sh', '-c', 'echo two >>b'), {status: 'succeeded'});
	await repo.json('apply');
	t.is(await repo.git('show', '--format=', '--name-only'), 'b');
	t.is(repo.read('a'), 'rewritten\n');
});

test('many applies at once all land', async t => {
	const repo = await createRepository(t);
	const attempts = await Promise.all([1, 2, 3, 4].map(async number => repo.run(`echo ${number} >file${number}`)));

	await Promise.all(attempts.map(async ({id}) => repo.json('apply', id)));

	t.is(await repo.git('ls-files', 'file*'), 'file1\nfile2\nfile3\nfile4');
	t.is(await repo.git('status', '--porcelain'), '');
	t.is(await repo.sh('git notes --ref=ait list | wc -l | tr -d " "'), '4');
});

test('a colleague gets every answer through plain git, and can apply a shared attempt', async t => {
	const repo = await createRepository(t);
	await repo.withOrigin();
	const colleague = await repo.colleague();
	const undecided = await repo.run('echo theirs >>b');
	const applied = await repo.run('echo fix >>a', '--intent', 'Fix token expiry');
	await repo.json('apply', 'latest');
	await repo.git('push', '--quiet', 'origin', 'refs/ait/*');

	await colleague.git('fetch', '--quiet', '--no-prune', 'origin', 'refs/ait/*:refs/ait/*');

	t.like(await colleague.json('list'), [{id: applied.id, status: 'applied'}, {id: undecided.id, status: 'succeeded', workspace: null}]);
	t.like(await colleague.json('why', await repo.head()), {attempts: [{intent: {title: 'Fix token expiry'}}]});
	await colleague.json('apply', undecided.shortId);
	t.is(await colleague.git('log', '-1', '--format=%an for %cn'), 'Tester for Colleague');
});
