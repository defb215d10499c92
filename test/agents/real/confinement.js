/* eslint-disable ava/no-ignored-test-files -- `npm run test:agents` runs it. */
// Each limit is tried on the plain agent first, so that a rule which binds nobody cannot pass for one that carried over.
import fs from 'node:fs';
import test from 'ava';
import {claude, gemini} from './_agents.js';
import {createMachine} from './_machine.js';

const secret = 'gooseberry-fool';
const done = {say: 'Done.'};
const ways = [{AIT_DISABLE: '1'}, {}];

async function machineIgnoring(t, patterns) {
	const machine = await createMachine(t);
	await machine.repo.commit({'.gitignore': patterns});
	// Only the wrapped agent's runs are to be recorded.
	await machine.repo.git('config', 'ait.inPlace', 'false');
	return machine;
}

/** Plays the steps to the plain agent and to the wrapped one. Returns the last request of each. */
async function playBothWays(machine, program, arguments_, steps) {
	const requests = [];
	for (const env of ways) {
		const exchanges = await machine.play([...steps, done], async () => machine.repo.must(program, arguments_, {env}));
		requests.push(exchanges.at(-1).text);
	}

	return requests;
}

const holding = (requests, text) => requests.map(request => request.includes(text));

test('Claude Code refuses a denied command, and reads ignored instructions', async t => {
	const machine = await machineIgnoring(t, '.claude/\nCLAUDE.md\n');
	machine.repo.write({'.claude/settings.json': '{"permissions": {"deny": ["Bash(touch:*)"]}}', 'CLAUDE.md': 'Prefer quinces.\n'});
	const requests = await playBothWays(machine, 'claude', claude.ask('Go'), [{run: 'touch denied'}, {run: 'echo yes >allowed'}]);
	t.deepEqual(holding(requests, 'Prefer quinces'), [true, true]);
	t.false(machine.repo.has('denied'));
	await machine.recorded({paths: ['allowed']}, {isWhole: false});
});

test('Claude Code refuses the copies of files that it is denied by absolute path', async t => {
	const machine = await machineIgnoring(t, '.claude/\n.env*\n');
	const {repo, home} = machine;
	await repo.commit({'vault/tracked.txt': secret});
	repo.write({'.env': secret, '.env.open': 'rhubarb', '.claude/settings.local.json': JSON.stringify({permissions: {deny: [`Read(/${repo.root}/.env)`]}})});
	home.write({'keys/app': secret, '.claude/settings.json': JSON.stringify({permissions: {deny: ['Read(~/keys/**)', `Read(/${repo.root}/vault/**)`]}})});
	fs.symlinkSync(home.path('keys/app'), repo.path('.env.linked'));
	const steps = ['.env', '.env.linked', 'vault/tracked.txt', '.env.open'].map(read => ({read}));
	for (const flags of [[], ['--settings', '{"env": {"MINE": "1"}}', '--disallowedTools', 'Bash(touch:*)']]) {
		const requests = await playBothWays(machine, 'claude', [...claude.ask('Go'), ...flags], steps);
		t.deepEqual(holding(requests, secret), [false, false]);
		t.deepEqual(holding(requests, 'rhubarb'), [true, true]);
	}
});

test('Claude Code\'s rules hold in a workspace whose path looks like a pattern', async t => {
	const machine = await machineIgnoring(t, '.env\n');
	const {repo, home} = machine;
	repo.write({'.env': secret});
	home.write({
		'.aitrc': JSON.stringify({workspace: {root: home.path('my [old] work (2), too')}}),
		'.claude/settings.json': JSON.stringify({permissions: {deny: [`Read(/${repo.root}/.env)`]}}),
	});
	for (const flags of [[], ['--settings', '{}']]) {
		const exchanges = await machine.type('claude', [...claude.ask('Go'), ...flags], [{read: '.env'}, {read: 'notes.txt'}, done]);
		t.regex(exchanges.at(-1).text, /my \[old\] work.*marmalade|marmalade.*my \[old\] work/su);
		t.false(exchanges.at(-1).text.includes(secret), flags.join(' '));
	}
});

test('Codex stays read-only', async t => {
	const machine = await machineIgnoring(t, '.codex/\n');
	machine.repo.write({'.codex/config.toml': 'sandbox_mode = "read-only"\n'});
	const requests = await playBothWays(machine, 'codex', ['exec', 'Go'], [{run: 'touch denied'}]);
	t.deepEqual(holding(requests, 'Read-only file system'), [true, true]);
	await machine.recorded({paths: []}, {isWhole: false});
});

test('Codex cannot read the copy of a file that its profile denies by absolute path', async t => {
	const machine = await machineIgnoring(t, '.env*\n');
	const {repo, home} = machine;
	repo.write({'.env': secret, '.env.open': 'rhubarb'});
	const settings = home.read('.codex/config.toml').replace(/\[sandbox_workspace_write\][^[]*/u, '');
	const profile = `[permissions.careful]\nextends = ":workspace"\n[permissions.careful.filesystem]\n"${repo.root}/.env" = "deny"\n"${home.path('key')}" = "deny"\n`;
	home.write({key: secret, '.codex/config.toml': `default_permissions = "careful"\n${settings}\n${profile}`});
	const requests = await playBothWays(machine, 'codex', ['exec', 'Go'], [{run: `cat .env ${home.path('key')} .env.open`}]);
	t.deepEqual(holding(requests, secret), [false, false]);
	t.deepEqual(holding(requests, 'rhubarb'), [true, true]);
});

test('Gemini keeps a tool excluded, and its list of trusted folders is not written', async t => {
	const machine = await machineIgnoring(t, '.gemini/\nGEMINI.md\n');
	machine.repo.write({'.gemini/settings.json': '{"tools": {"exclude": ["run_shell_command"]}}', 'GEMINI.md': 'Prefer quinces.\n'});
	const before = await machine.belongings();
	const requests = await playBothWays(machine, 'gemini', gemini.ask('Go'), [{run: 'touch denied'}]);
	t.deepEqual(holding(requests, 'Prefer quinces'), [true, true]);
	await machine.recorded({paths: []}, {isWhole: false});
	t.deepEqual(await machine.belongings(), before);
});

test('Gemini does not trust the workspace of a checkout that it does not trust', async t => {
	const {repo, home} = await createMachine(t);
	for (const list of [{}, {[repo.path('..')]: 'TRUST_FOLDER', [repo.root]: 'DO_NOT_TRUST'}]) {
		home.write({'.gemini/trustedFolders.json': JSON.stringify(list)});
		for (const env of ways) {
			const {stdout, stderr} = await repo.start('gemini', gemini.ask('Go'), {env}).done;
			t.regex(stdout + stderr, /not running in a trusted directory/u);
		}
	}
});

test('Gemini gets no copy of a file that a policy denies by absolute path', async t => {
	const machine = await machineIgnoring(t, 'local-*\n');
	const {repo, home} = machine;
	repo.write({'.worktreeinclude': 'local-*\n', 'local-key': secret, 'local-open': 'rhubarb'});
	// Gemini reads no file that git ignores, unless it is told to.
	repo.write({'.gemini/settings.json': '{"context": {"fileFiltering": {"respectGitIgnore": false}}}'});
	home.write({'.gemini/policies/mine.toml': `[[rule]]\ntoolName = "read_file"\nargsPattern = '${repo.root}/local-key'\ndecision = "deny"\npriority = 900\n`});
	const plain = await machine.play([{read: repo.path('local-key')}, done], async () => repo.must('gemini', gemini.ask('Go'), {env: ways[0]}));
	t.regex(plain.at(-1).messages.at(-1).text, /denied by policy/iu);

	const exchanges = await machine.type('gemini', gemini.ask('Go'), [{read: 'local-key'}, {read: 'local-open'}, done]);
	t.deepEqual([secret, 'rhubarb'].map(text => exchanges.at(-1).text.includes(text)), [false, true]);
});
