import fs from 'node:fs';
import test from 'ava';
import {setupFiles} from '../helpers/hooks.js';
import {createRepository, createSandbox} from '../helpers/sandbox.js';

test('init says what it did and what is next, and writes nothing the second time', async t => {
	const repo = await createRepository(t, {files: {'deep/a': 'a\n'}});
	repo.script('.git/hooks/post-commit', 'true').write({'.git/hooks/post-merge': '#!/usr/bin/env perl\n'}, {mode: 0o755});
	const config = repo.read('.git/config');
	t.like(await repo.at('deep').ait('init'), {
		exitCode: 0,
		stdout: [
			'Installed hooks in .git/hooks:',
			'  post-applypatch  new',
			'  post-commit      added to your script',
			'  post-merge       then runs yours, now .git/hooks.before-ait/post-merge',
			'  post-rewrite     new',
			'From now on, conversations in this checkout and its worktrees are recorded.',
			'  Reads   the transcripts that Claude Code, Codex, Gemini, Copilot and OpenCode keep on this machine',
			'  Shares  on git ait push, only the turns behind lines that you have pushed',
			'  Off     git config ait.inPlace false',
			'  More    git ait init --agent-hooks also sees what their shell commands write',
			'',
		].join('\n'),
		stderr: 'Next: git ait run --intent "What to do" -- COMMAND\n',
	});
	const stamps = () => [...Object.keys(setupFiles(repo)), '.git/ait/init.json'].map(file => fs.lstatSync(repo.path(file)).mtimeMs);
	const before = stamps();
	t.like(await repo.ait('init'), {stdout: 'Already set up; nothing changed.\n'});
	t.deepEqual(stamps(), before);
	t.is(repo.read('.git/config'), config);
	t.is(await repo.git('status', '--porcelain'), '');
});

test('several inits at once install once', async t => {
	const repo = await createRepository(t);
	const before = setupFiles(repo.write({'.git/hooks/post-merge': '#!/usr/bin/env perl\n'}, {mode: 0o755}));
	const results = await Promise.all([1, 2, 3, 4].map(async () => repo.json('init')));
	t.is(results.filter(({changed}) => changed).length, 1);
	await repo.json('uninstall');
	t.deepEqual(setupFiles(repo), before);
});

test('a repository with no commit, hooks folder or exclude file goes back to that', async t => {
	const folder = createSandbox(t);
	await folder.git('init', '--template=', 'repo');
	const repo = folder.at('repo');
	const before = fs.readdirSync(repo.path('.git'));
	const {stderr} = await repo.ait('init');
	t.regex(stderr, /^Next: make a first commit/u);
	await repo.json('uninstall');
	t.deepEqual(fs.readdirSync(repo.path('.git')), before);
	t.like(await repo.ait('uninstall'), {exitCode: 0, stdout: 'Nothing to remove.\n'});
});

test('uninstall restores the bytes and mode of info/exclude, even with its own state deleted', async t => {
	const repo = await createRepository(t);
	fs.chmodSync(repo.write({'.git/info/exclude': 'no-newline'}).path('.git/info/exclude'), 0o666);
	const before = setupFiles(repo);
	await repo.sh('git ait init; rm -r .git/ait; git ait uninstall');
	t.deepEqual(setupFiles(repo), before);
});

test('uninstall keeps the history, every workspace with work, and files that are not ours', async t => {
	const repo = await createRepository(t, {files: {a: 'a\n', '.gitignore': '*.log\n', '.ait/theirs': 'theirs\n'}});
	await repo.json('init');
	const later = ['echo x >new', 'echo x >notes.log', 'git update-index --assume-unchanged a; echo x >a', 'git -c core.hooksPath=/dev/null commit -q --allow-empty -m x; git reset -q HEAD~'];
	const [empty, committed, ...edited] = await Promise.all(['true', 'echo c >c', ...later.map(() => 'true')].map(async script => repo.run(script)));
	await Promise.all(edited.map(async ({workspace}, index) => repo.at(workspace).sh(later[index])));
	const refs = await repo.refs('refs/ait/');

	const {workspaces} = await repo.json('uninstall');
	t.deepEqual(workspaces.released, [empty.workspace]);
	t.deepEqual(workspaces.kept.toSorted(), [committed, ...edited].map(({workspace}) => workspace).toSorted());
	t.false(repo.has(empty.workspace));
	t.like(await repo.json('show', empty.id), {workspace: null});
	t.is(repo.at(committed.workspace).read('c'), 'c\n');
	t.deepEqual(await repo.refs('refs/ait/'), refs);
	t.is(await repo.git('status', '--porcelain'), '');
	t.is(repo.read('.ait/theirs'), 'theirs\n');
	t.notRegex(repo.read('.git/info/exclude'), /ait/u);
});

test('uninstall leaves a running attempt to finish', async t => {
	const repo = await createRepository(t);
	await repo.json('init');
	const attempt = await repo.run(`(cd '${repo.root}'; git ait uninstall); echo c >c`);
	t.like(attempt, {status: 'succeeded', files: [{path: 'c'}]});
	t.is(await repo.git('status', '--porcelain'), '');
});

test('init rebuilds missing notes from the records', async t => {
	const repo = await createRepository(t);
	const {id} = await repo.run('echo c >c', '--intent', 'Add c');
	await repo.json('apply', id);
	await repo.git('update-ref', '-d', 'refs/notes/ait');
	t.like(await repo.json('init'), {notesRebuilt: true});
	t.is(await repo.git('notes', '--ref=ait', 'show'), `ait: ${id} shell Add c`);
	t.like(await repo.json('init'), {changed: false});
});
