import fs from 'node:fs';
import test from 'ava';
import fc from 'fast-check';
import {replaceCli, setupFiles} from '../helpers/hooks.js';
import {activated, agentScript, repositoryWithAgents} from '../helpers/stand-in-agents.js';

/** A repository with wrappers on PATH, whose git-ait only prints its arguments. */
async function wrappedRepository(t, names) {
	const repo = await repositoryWithAgents(t, names);
	await repo.json('init');
	replaceCli(repo, 'printf git-ait; for word do printf " [%s]" "$word"; done; echo');
	repo.sandbox.env = {...repo.sandbox.env, ...activated(repo)};
	return repo;
}

const recorded = (...words) => ['git-ait [run] [--adapter] [claude-code] [--] [claude]', ...words.map(word => `[${word}]`)].join(' ');

test('init wraps the agents on PATH and names one next step, and uninstall leaves no trace', async t => {
	const repo = await repositoryWithAgents(t, ['claude', 'codex']);
	const before = setupFiles(repo);
	const {stdout, stderr} = await repo.ait('init');
	t.regex(stdout, /^Wrapped claude, codex in \.ait\/shims\.$/mu);
	t.is(stderr, 'Next: git ait shell install, so that each run of claude here gets a worktree of its own\n');
	t.deepEqual(fs.readdirSync(repo.path('.ait/shims')), ['claude', 'codex']);
	t.deepEqual(fs.readdirSync(repo.path('../home')), ['.gitconfig', '.local']);
	t.false(repo.read('.ait/shims/claude').includes(repo.sandbox.folder.root));
	t.is(await repo.git('status', '--porcelain'), '');
	t.like(await repo.ait('init', {env: activated(repo)}), {stdout: 'Already set up; nothing changed.\n', stderr: 'Next: type claude as usual; each run here is an attempt\n'});
	t.like(await repo.json('uninstall'), {wrappers: {removed: ['claude', 'codex']}});
	t.deepEqual(setupFiles(repo), before);
	t.false(repo.has('.git/ait'));
});

test('a wrapped run is one attempt, from a subfolder of a moved repository, with a moved agent', async t => {
	const original = await repositoryWithAgents(t, ['claude'], {files: {'deep/a': 'a\n'}});
	await original.json('init');
	await original.sandbox.folder.sh('mv repo "it\'s moved"; mv agents/claude bin/claude');
	const repo = original.at('../it\'s moved');
	repo.script('../bin/claude', `${agentScript}; echo new >new`);
	t.regex(await repo.at('deep').sh('claude -p "Fix it"', {env: activated(repo)}), /^attempt .*\[-p\] \[Fix it\]/u);
	t.like(await repo.json('list'), {length: 1, 0: {agent: 'claude-code', files: [{path: 'deep/new'}]}});
	t.false(repo.has('deep/new'));
});

test('any arguments arrive unchanged', async t => {
	const repo = await wrappedRepository(t);
	const words = ['', ' ', '*', '$HOME', 'a\nb', '../a', '\'"\\', '文档', ...fc.sample(fc.string(), {seed: 1, numRuns: 100})];
	t.is(await repo.must('claude', ['--', ...words]), recorded('--', ...words));
	t.is(await repo.must('claude', ['mcp', ...words]), ['direct [mcp]', ...words.map(word => `[${word}]`)].join(' '));
	t.like(await repo.script('../agents/claude', 'cat; exit 7').start('claude', ['--version'], {input: 'typed'}).done, {exitCode: 7, stdout: 'typed'});
});

test('only coding runs reach git-ait', async t => {
	const repo = await wrappedRepository(t, ['claude', 'codex']);
	const direct = ['claude --version', 'claude -p x --help', 'claude mcp list', 'claude --model opus mcp', 'claude --worktree=x', 'codex login', 'codex -c a=b mcp', 'codex exec --help'];
	const runs = ['claude', 'claude "mcp is broken"', 'claude --model mcp', 'claude fix mcp', 'claude -- --version', 'claude "*"', 'codex exec login', 'codex -p login', 'codex resume --last'];
	for (const line of [...direct, ...runs]) {
		t.regex(await repo.sh(line), direct.includes(line) ? /^direct/u : /^git-ait \[run\]/u, `for ${line}`);
	}
});

test('a wrapper goes straight through wherever an attempt would be wrong', async t => {
	const repo = await wrappedRepository(t);
	await repo.sh(`
		git init -q nested; git -C nested commit -q --allow-empty -m x
		git worktree add -q --detach ../own; git worktree add -q --detach ../workspace; echo id >.git/worktrees/workspace/ait-attempt
		mkdir -p .ait/worktrees/unlinked
	`);
	for (const start of ['export AIT_DISABLE=1', 'export AIT_ATTEMPT_ID=1', 'cd ..', 'cd .git', 'cd nested', 'cd ../workspace', 'cd .ait/worktrees/unlinked']) {
		t.like(await repo.start('sh', ['-c', `${start}; claude x`]).done, {stdout: `${start.includes('ATTEMPT') ? 'attempt' : 'direct'} [x]\n`, stderr: ''}, `after ${start}`);
	}

	t.is(await repo.sh('cd ../own; AIT_DISABLE=0 claude x'), recorded('x'));
	t.is(await repo.sh('git switch -q --orphan empty; claude x'), 'direct [x]');
});

test('without git-ait or node it warns in one line, and without the agent it fails as a shell would', async t => {
	const repo = await wrappedRepository(t);
	await repo.sh('ln -s "$(command -v git)" ../bin/git');
	const call = async () => repo.start(repo.path('.ait/shims/claude'), ['x'], {env: {PATH: ['.ait/shims', '../bin', '../agents'].map(folder => repo.path(folder)).join(':')}}).done;
	for (const name of ['git-ait', 'node']) {
		fs.rmSync(repo.path(`../bin/${name}`));
		t.like(await call(), {exitCode: 0, stdout: 'direct [x]\n', stderr: `git ait: ${name} is not on PATH, so claude runs in your checkout, unrecorded.\n`});
	}

	fs.rmSync(repo.path('../agents/claude'));
	t.like(await call(), {exitCode: 127, stderr: 'git ait: claude is not on PATH, only its wrapper is.\n'});
});

test('other wrappers, and a shim that searches PATH again, make no loop', async t => {
	const repo = await wrappedRepository(t);
	repo.script('../manager/claude', '[ -z "$SEEN" ] || exit 9; SEEN=1 PATH=$(echo "$PATH" | sed "s,[^:]*/manager:,,") exec claude "$@"');
	await repo.sh('cp -a . ../copy');
	const PATH = [repo.path('.git/ait/shims'), repo.path('../copy/.ait/shims'), repo.path('../manager'), repo.sandbox.env.PATH].join(':');
	t.is(await repo.must('claude', ['--version'], {env: {PATH}}), 'direct [--version]');
	t.is(await repo.must('claude', ['x'], {env: {PATH}}), recorded('x'));
});

test('files in .ait/shims that came with the clone, or are the user\'s, are left alone', async t => {
	const repo = await repositoryWithAgents(t, ['claude', 'codex'], {files: {'.ait/shims/claude': '#!/bin/sh\n# git-ait wrapper\ncommitted\n'}});
	repo.write({'.ait/shims/codex': 'mine\n'});
	const before = setupFiles(repo);
	t.like(await repo.json('init'), {wrappers: {blocked: [repo.path('.ait/shims/claude'), repo.path('.ait/shims/codex')]}});
	t.deepEqual(fs.readdirSync(repo.path('.git/ait/shims')), ['claude', 'codex']);
	await repo.json('uninstall');
	t.deepEqual(setupFiles(repo), before);
});

test('nothing is written through a link at .ait/shims', async t => {
	const repo = await repositoryWithAgents(t);
	await repo.sh('mkdir .ait ../elsewhere; ln -s ../../elsewhere .ait/shims');
	t.like(await repo.json('init'), {wrappers: {blocked: [repo.path('.ait/shims')]}});
	t.deepEqual(fs.readdirSync(repo.path('../elsewhere')), []);
});

test('Aider and an approved custom agent are wrapped, and doctor finds a wrapper that outlives its agent', async t => {
	const repo = await repositoryWithAgents(t, ['aider', 'mine']);
	repo.write({'.aitrc': JSON.stringify({adapters: {mine: {headless: ['mine', '{prompt}'], passThrough: {subcommands: ['login']}}}})});
	t.like(await repo.json('init'), {wrappers: {names: {length: 1, 0: 'aider'}}});
	const env = activated(repo);
	await repo.sh('git ait trust; git ait repair');
	t.is(await repo.sh('aider --version; mine login', {env}), 'direct [--version]\ndirect [login]');
	await repo.sh('aider -m One; mine Two', {env});
	t.like(await repo.json('list'), [{agent: 'mine', prompt: 'Two'}, {agent: 'aider', prompt: 'One'}]);
	await repo.sh('rm .aitrc');
	const {exitCode, stdout} = await repo.ait('doctor', {env});
	t.is(exitCode, 1);
	t.regex(stdout, /^fault +mine +wrapped, but no agent/mu);
	t.like(await repo.ait('doctor', '--fix', {env}), {exitCode: 0});
	t.is(await repo.sh('mine Three', {env}), 'direct [Three]');
});

test('of Cursor\'s names, the editor and a stranger called agent are not runs', async t => {
	const repo = await repositoryWithAgents(t, ['cursor', 'cursor-agent', 'agent']);
	await repo.json('init');
	t.deepEqual(fs.readdirSync(repo.path('.ait/shims')), ['cursor', 'cursor-agent']);
	await repo.sh('ln -sf cursor-agent ../agents/agent; git ait init');
	replaceCli(repo, 'echo "$@"');
	const env = activated(repo);
	t.is(await repo.sh('cursor .; cursor agent login; cursor agent x; agent x', {env}), 'direct [.]\ndirect [agent] [login]\nrun --adapter cursor -- cursor agent x\nrun --adapter cursor -- agent x');
	t.is(await repo.sh('cp ../agents/cursor ../bin/agent; agent x', {env}), 'direct [x]');
});

test('the first wrapped run, and no other, says how to turn wrapping off', async t => {
	const repo = await repositoryWithAgents(t);
	await repo.git('ait', 'init');
	const said = async () => repo.sh('claude -p hi 2>&1', {env: activated(repo)});
	t.notRegex(await repo.sh('git ait run --adapter claude-code -- claude -p hi 2>&1'), /AIT_DISABLE/u);
	t.regex(await said(), /^git ait wraps claude\. To turn that off: AIT_DISABLE=1 claude/mu);
	t.notRegex(await said(), /AIT_DISABLE/u);
});
