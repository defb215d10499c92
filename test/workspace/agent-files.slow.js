import fs from 'node:fs';
import test from 'ava';
import {createRepository} from '../helpers/sandbox.js';
import {repositoryWithAgents} from '../helpers/stand-in-agents.js';

const settings = '.codex/config.toml';
const pathsOf = attempt => attempt.files.map(file => file.path);
const resume = async (repo, {id}, script) => repo.must('git', ['ait', 'resume', id, '--', 'sh', '-ec', script]);

test('an uncommitted edit to tracked settings binds the agent, and is not its work', async t => {
	const repo = await createRepository(t, {files: {[settings]: 'loose\n', a: 'a\n'}});
	repo.write({[settings]: 'strict\n'});
	const attempt = await repo.run(`cp ${settings} seen; git add --all; git commit -qam Mine; echo more >>a`);
	t.deepEqual(pathsOf(attempt), ['a', 'seen']);
	t.is(await repo.git('show', `${attempt.head}:seen`), 'strict');

	repo.write({[settings]: 'stricter\n'});
	t.is(await resume(repo, attempt, `cat ${settings}; git commit -qam Again --allow-empty`), 'stricter');
	await repo.commit({[settings]: 'strictest\n'});
	await repo.json('rebase', attempt.id);
	t.is(await resume(repo, attempt, `cat ${settings}`), 'strictest');
	t.deepEqual(pathsOf(await repo.json('show', attempt.id)), ['a', 'seen']);
	await repo.json('apply', attempt.id);
	t.is(await repo.git('status', '--porcelain'), '');
});

test('an attempt\'s own version of the settings is never replaced', async t => {
	const repo = await createRepository(t, {files: {[settings]: 'loose\n', '.gitignore': '.mcp.json\n'}});
	repo.write({'.mcp.json': 'mine\n'});
	const attempt = await repo.run(`echo theirs | tee ${settings} .mcp.json`);
	repo.write({[settings]: 'strict\n', '.mcp.json': 'newer\n'});
	t.is(await resume(repo, attempt, `cat ${settings} .mcp.json`), 'theirs\ntheirs');
});

test('a resumed run gets the rules made since, and the next attempt none that were removed', async t => {
	const repo = await createRepository(t, {files: {'.gitignore': '.codex/\n'}});
	repo.write({[settings]: 'loose\n'});
	const attempt = await repo.run('echo new >new');
	repo.write({[settings]: 'strict\n', '.gemini/settings.json': 'added\n'});
	t.is(await resume(repo, attempt, `cat ${settings} .gemini/settings.json`), 'strict\nadded');
	t.deepEqual(pathsOf(await repo.json('show', attempt.id)), ['new']);

	await repo.json('apply', attempt.id);
	await repo.sh('rm -r .codex .gemini');
	t.like(await repo.run('test ! -e .codex; test ! -e .gemini'), {exitCode: 0});
});

test('linked settings are copied, so that the agent cannot write to the originals', async t => {
	const repo = await createRepository(t);
	repo.write({'../dotfiles/claude/settings.json': 'mine\n'});
	await repo.sh('ln -s ../dotfiles/claude .claude; ln -s . .claude/loop; ln -s nowhere CLAUDE.md');
	const attempt = await repo.run('grep -q mine .claude/settings.json; echo theirs >.claude/settings.json');
	t.deepEqual(pathsOf(attempt), []);
	t.is(repo.read('../dotfiles/claude/settings.json'), 'mine\n');
});

test('a reviewer is bound by ignored settings, and gets no .env', async t => {
	const repo = await repositoryWithAgents(t, ['gemini'], {files: {'.gitignore': '.gemini/\n.env\n'}});
	repo.write({'.gemini/settings.json': '{}', '.gemini/.env': '', '.env': ''});
	repo.script('../agents/gemini', `find . -name '.env' -o -name settings.json >'${repo.path('../seen')}'`);
	const {id} = await repo.run('echo new >new');
	await repo.ait('review', id, '--agent', 'gemini');
	t.is(repo.read('../seen'), './.gemini/settings.json\n');
});

test('a file that Cursor is denied by absolute path is left out, and named', async t => {
	const repo = await repositoryWithAgents(t, ['cursor-agent'], {files: {'.gitignore': '.env*\n'}});
	const rules = JSON.stringify({permissions: {deny: [`Read(${repo.root}/.env)`]}});
	repo.write({'.env': '', '.env.open': '', '../home/.cursor/cli-config.json': rules}).script('../agents/cursor-agent', 'ls .env*');
	const {stdout, stderr} = await repo.ait('run', '--', 'cursor-agent', '-p', 'Look');
	t.is(stdout, '.env.open\n');
	t.regex(stderr, /^Left out of the workspace, since a rule of cursor denies by absolute path: \.env$/mu);
});

test('what a pipe serves goes to the agent alone, also through a link', async t => {
	const repo = await repositoryWithAgents(t, ['aider']);
	repo.write({'.git/info/exclude': '.env\n'}).script('../agents/aider', 'cat .env');
	await repo.sh('mkdir ../vault; mkfifo ../vault/pipe; ln -s ../vault/pipe .env');
	// It serves one reader.
	repo.start('sh', ['-c', 'echo KEY=served >../vault/pipe']);
	t.is(await repo.must('git', ['ait', 'run', '--', 'aider', '--message', 'Look']), 'KEY=served');
	t.true(fs.statSync(repo.path('.env')).isFIFO());
});
