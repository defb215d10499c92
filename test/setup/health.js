import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import test from 'ava';
import {isGitRecent} from '../../source/git/commands/version.js';
import {setupFiles} from '../helpers/hooks.js';
import {createdLine, plantRecord, recordId} from '../helpers/records.js';
import {cli, until} from '../helpers/sandbox.js';
import {activated, repositoryWithAgents} from '../helpers/stand-in-agents.js';

async function doctor(repo, flags = [], env = activated(repo)) {
	const {exitCode, stdout} = await repo.ait('doctor', '--json', ...flags, {env});
	const {findings, fixed} = JSON.parse(stdout);
	const problems = findings.filter(({level}) => level === 'warning' || level === 'fault');
	return {
		exitCode, findings, fixed: fixed.map(({check}) => check), problems: problems.map(({level, check}) => `${level} ${check}`), isExplained: problems.every(({cost, remedy}) => cost && remedy),
	};
}

const strictly = (t, result, expected) => t.deepEqual(Object.fromEntries(Object.keys(expected).map(key => [key, result[key]])), expected);

test('doctor --fix and repair set up nothing unasked, and inactive wrappers are no fault', async t => {
	const repo = await repositoryWithAgents(t);
	const before = setupFiles(repo);
	strictly(t, await doctor(repo, ['--fix']), {exitCode: 0, problems: ['warning hooks', 'warning claude-code'], isExplained: true});
	t.like(await repo.ait('repair'), {exitCode: 1});
	t.deepEqual(setupFiles(repo), before);
	await repo.json('init');
	strictly(t, await doctor(repo), {exitCode: 0, problems: []});
	const {exitCode, stdout} = await repo.ait('doctor');
	t.is(exitCode, 0);
	t.regex(stdout, /^warning claude-code +wrapped, but the wrapper is not first on PATH\n {2}Cost: Typing claude runs it in your checkout.*\n {2}Mend: git ait shell install$/mu);
	strictly(t, await doctor(repo.at('..')), {exitCode: 0, problems: []});
});

test('displaced hooks, stale wrappers, a new agent and an old shell script are found and mended', async t => {
	const repo = await repositoryWithAgents(t);
	await repo.sh('git ait init; git ait shell install --shell bash; echo "# old" | tee -a .ait/shims/claude ~/.local/state/ait/shell.bash; cp ../agents/claude ../agents/codex');
	repo.script('.git/hooks/post-commit', 'echo theirs');
	strictly(t, await doctor(repo), {exitCode: 1, problems: ['warning shell', 'fault hooks', 'warning claude-code', 'warning codex'], isExplained: true});
	t.like(await repo.json('status'), {hooks: 'displaced', agents: [{wrapper: 'stale'}, {wrapper: 'absent'}]});
	strictly(t, await doctor(repo, ['--fix']), {exitCode: 0, problems: [], fixed: ['shell', 'hooks', 'claude-code', 'codex']});
	t.regex(repo.read('.git/hooks/post-commit'), /echo theirs/u);

	await repo.sh('git clean -xdfq');
	t.like(await repo.json('repair', 'claude'), {changed: true});
	t.deepEqual(fs.readdirSync(repo.path('.ait/shims')), ['claude']);
	await repo.sh('rm -r .git/ait');
	t.like(await repo.json('repair'), {wrappers: {written: ['claude', 'codex']}});
	t.like(await repo.ait('repair'), {stdout: 'Nothing to repair; git ait doctor checks the rest.\n'});
});

test('unapproved settings are a warning; bad ones and unreadable records are faults', async t => {
	const repo = await repositoryWithAgents(t, []);
	await repo.write({'.aitrc': 'check: "true"'}).json('init');
	strictly(t, await doctor(repo, ['--fix']), {exitCode: 0, problems: ['warning settings'], isExplained: true});
	await plantRecord(repo.write({'.aitrc': 'chekc: "true"'}), recordId('abcd'), [createdLine({}, {v: 99})]);
	const result = await doctor(repo);
	strictly(t, result, {exitCode: 1, problems: ['fault settings', 'fault records'], isExplained: true});
	t.is(result.findings.at(-1).remedy, 'git ait upgrade');
	t.like(await repo.ait('status'), {exitCode: 0});
});

test('nested workspaces get an ignore line for each tool that the repository uses and has not told', async t => {
	const repo = await repositoryWithAgents(t, [], {files: {'package.json': '{"devDependencies": {"jest": "1", "vitest": "1"}}', 'eslint.config.js': '', 'tsconfig.json': '{}'}});
	const nesting = async () => {
		const {findings} = await doctor(repo);
		return findings.find(({check}) => check === 'workspaces');
	};

	t.like(await nesting(), {level: 'ok'});
	repo.write({'../home/.aitrc': 'workspace: {root: .ait/worktrees}'});
	const {level, remedy} = await nesting();
	t.is(level, 'warning');
	t.regex(remedy, /^Jest: modulePathIgnorePatterns: \['<rootDir>\/\.ait\/'\]\nVitest: .*\nESLint: .*\ntsc: .*\n.*workspace\.root/u);
	repo.write({'eslint.config.js': 'export default [{ignores: [".ait/"]}];', 'package.json': '{"jest": {"modulePathIgnorePatterns": [".ait"]}}'});
	t.like(await nesting(), {level: 'note'});
	repo.write({'jest.config.js': '', '../home/.aitrc': 'workspace: {root: ../attempts}'});
	t.like(await nesting(), {level: 'ok'});
});

test('missing native packages are named with their cost, and are no fault', async t => {
	const repo = await repositoryWithAgents(t, []);
	fs.cpSync(path.dirname(cli), repo.path('../bare/distribution'), {recursive: true});
	repo.write({'../bare/package.json': '{"type": "module"}'});
	const {findings} = JSON.parse(await repo.must('node', ['../bare/distribution/cli.js', 'doctor', '--json']));
	t.like(findings.find(({check}) => check === 'nodegit'), {level: 'note', summary: 'not installed, or not built'});
	t.regex(findings.find(({check}) => check === 'node-pty').cost, /not recorded/u);
});

test('status follows an attempt from running to crashed, and doctor --fix saves its work', async t => {
	const repo = await repositoryWithAgents(t);
	await repo.json('init');
	t.like(await repo.ait('status', {env: activated(repo)}), {stdout: 'Attempts  none open\nHooks     active\nWrappers  active for claude-code\n', stderr: ''});
	const [undecided, discarded] = await Promise.all([repo.run('echo c >c'), repo.run('echo d >d')]);
	await repo.json('discard', discarded.id);
	const run = repo.start('git-ait', ['run', '--', 'sh', '-c', 'echo work >new; echo >~/started; exec sleep 600']);
	await until(() => repo.has('../home/started'));
	t.like(await repo.json('status'), {attempts: {running: {length: 1}, crashed: {length: 0}, undecided: {length: 1, 0: {id: undecided.id}}}});
	process.kill(-run.child.pid, 'SIGKILL');
	await run.done;
	const {stdout, stderr} = await repo.ait('status', '--all');
	t.regex(stdout, /^Attempts {2}1 crashed, 1 undecided\n[^]*^gemini +yes +gemini is not on PATH$/mu);
	t.regex(stderr, /^Next: git ait recover \w{8}\n$/u);
	strictly(t, await doctor(repo, ['--fix']), {exitCode: 0, fixed: ['attempts'], problems: []});
	t.like(await repo.json('show', 'latest'), {status: 'crashed', files: [{path: 'new'}]});
});

test('adapter lists, checks and wraps agents', async t => {
	const repo = await repositoryWithAgents(t, ['claude', 'codex']);
	const listed = await repo.at('..').json('adapter', 'list');
	t.deepEqual(listed.filter(({installed}) => installed).map(({name, path}) => [name, path]), [['claude-code', repo.path('../agents/claude')], ['codex', repo.path('../agents/codex')]]);
	await repo.json('adapter', 'setup', 'codex');
	t.deepEqual(fs.readdirSync(repo.path('.ait/shims')), ['codex']);
	t.false(repo.has('.git/hooks/post-commit'));
	t.like(await repo.ait('adapter', 'doctor', 'codex', {env: activated(repo)}), {exitCode: 0, stdout: 'ok      codex  wrapped and active: codex\n'});
	t.like(await repo.ait('adapter', 'doctor', 'gemini'), {exitCode: 1});
	t.like(await repo.ait('adapter', 'setup', 'gemini'), {exitCode: 1});
	const {exitCode, stderr} = await repo.ait('adapter', 'setup', 'clod');
	t.is(exitCode, 2);
	t.regex(stderr, /Unknown agent "clod"; the agents are claude-code, /u);
});

test('git versions are compared by number', t => {
	t.deepEqual(['2.9.5', '2.38.9', '2.39', '2.39.5', '2.100.0', '3.0.0'].map(version => isGitRecent(version)), [false, false, true, true, true, true]);
});
