import fs from 'node:fs';
import path from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import {catalogue} from '../../source/commands/catalogue.js';
import {renderBlock, withoutBlock} from '../../source/setup/shell/startup-text.js';
import {snapshot} from '../helpers/hooks.js';
import {findProgram} from '../helpers/programs.js';
import {createdLine, plantRecord, recordId} from '../helpers/records.js';
import {createSandbox, until} from '../helpers/sandbox.js';
import {repositoryWithAgents} from '../helpers/stand-in-agents.js';
import {keys, openTerminal} from '../helpers/terminal.js';

const startupFiles = {bash: '.bashrc', zsh: '.zshrc', fish: '.config/fish/config.fish'};
const startups = {
	bash: 'set -u; PS1="ready> "; PROMPT_COMMAND=\'seen=$?\'\n',
	zsh: 'setopt no_unset; PS1="ready> "; autoload -Uz compinit; compinit -u -D\n',
	fish: 'set fish_greeting; set fish_autosuggestion_enabled 0; function fish_prompt; echo -n "ready> "; end; function fish_title; end\n',
};

const testWith = shell => findProgram(shell) ? test : test.skip;

/** An interactive shell, beside an initialised repository. `ask` types a line and returns what its last command printed. */
async function openShell(t, shell, later = '') {
	const repo = await repositoryWithAgents(t, ['claude'], {files: {'deep/a': 'a\n'}});
	// Without this folder, fish starts a job that reads every man page.
	const home = repo.at('../home').write({[startupFiles[shell]]: startups[shell], '.local/share/fish/generated_completions/none': ''});
	await repo.sh(`git ait init; git ait shell install --shell ${shell}`);
	fs.appendFileSync(home.path(startupFiles[shell]), later);
	const terminal = openTerminal(repo.sandbox.folder, shell, ['-i'], {columns: 200});
	await terminal.waitFor('ready>');
	let serial = 0;
	async function ask(line, input = `${line} >~/answer`) {
		const done = `done-${++serial}`;
		terminal.type(`${input}; echo >~/${done}`, keys.enter);
		await until(() => home.has(done), `${line} on\n${terminal.screen()}`);
		return home.read('answer').trim();
	}

	return {repo, terminal, ask};
}

for (const shell of Object.keys(startupFiles)) {
	testWith(shell)(`${shell}: wrappers are first on PATH only where this user ran init`, async t => {
		const {repo, terminal, ask} = await openShell(t, shell);
		const [real, wrapper] = [repo.path('../agents/claude'), repo.path('.git/ait/shims/claude')];
		const found = async start => ask(`${start}; command -v claude`);
		await repo.sh(`
			git add -f .ait/shims; git commit -qm Wrappers; git clone -q . ../clone
			cp -a . ../archive; echo ${'0'.repeat(32)} >../archive/.git/ait/shell-key
			git config ait.dirty false; git init -q nested; git worktree add -q --detach ../linked; ln -s repo/deep ../shortcut
		`);
		const outside = await ask('printenv PATH');
		const places = {
			'repo/deep': wrapper, clone: real, linked: wrapper, archive: real, shortcut: wrapper, 'repo/nested': real, repo: wrapper,
		};
		for (const [place, expected] of Object.entries(places)) {
			t.is(await found(`cd ${repo.path(`../${place}`)}`), expected, place);
		}

		t.is(await ask('printenv PATH'), `${path.dirname(wrapper)}:${outside}`);
		t.is(await ask('cd ..; printenv PATH'), outside);
		t.regex(await ask('ait --version'), /^\d+\.\d+/u);
		await ask(`cd repo; export PATH="${path.dirname(real)}:$PATH"; true`);
		t.is(await found('true'), wrapper);
		t.regex(await ask('claude x'), /^attempt/u);
		await ask('ait uninstall');
		t.is(await found('true'), real);
		t.notRegex(terminal.scrollback(), /not found|unbound|not set|error/iu);
	});

	(fs.existsSync('/proc/self/stat') ? testWith(shell) : test.skip)(`${shell}: loading it, changing folder and prompting start no process`, async t => {
		const {ask} = await openShell(t, shell);
		// The eleventh field counts the page faults of all children, and no process runs without one.
		const faults = async start => {
			const stat = await ask(`${start}; read ${shell === 'fish' ? '' : '-r '}line </proc/self/stat; echo $line`);
			return stat.split(' ')[10];
		};

		const before = await faults('true');
		await faults(`source ~/.local/state/ait/shell.${shell}; cd repo/deep`);
		t.is(await faults('cd ../..'), before);
		t.not(await faults('env true'), before);
	});

	testWith(shell)(`${shell}: Tab completes commands, flags and attempt ids, under all three names`, async t => {
		const {repo, terminal, ask} = await openShell(t, shell);
		await plantRecord(repo, recordId('7f3kq2md'), [createdLine()]);
		await ask('cd repo; true');
		const lines = {
			'git ait checkp': 'git ait checkpoints',
			'git ait show 7f': 'git ait show 7f3kq2md',
			'git-ait doctor --fi': 'git-ait doctor --fix',
			'ait run --adapter=cod': 'ait run --adapter=codex',
			'ait diff -- dee': 'ait diff -- deep/',
		};
		for (const [typed, completed] of Object.entries(lines)) {
			await terminal.waitFor(/ready>$/u);
			const screen = await terminal.type(typed, keys.tab).waitFor(`ready> ${completed}`);
			t.true(screen.endsWith(completed));
			terminal.type('\u0015');
		}
	});
}

test('bash: an earlier PROMPT_COMMAND still sees the exit status, and a later one does not displace ours', async t => {
	const {repo, ask} = await openShell(t, 'bash', 'PROMPT_COMMAND="$PROMPT_COMMAND; PATH=~/../agents:\\$PATH"\n');
	await ask('builtin cd repo; true');
	t.is(await ask('command -v claude'), repo.path('.git/ait/shims/claude'));
	t.is(await ask('', '(exit 3)\recho $seen >~/answer'), '3');
	await ask('PROMPT_COMMAND=:; builtin cd ..; true');
	t.notRegex(await ask('printenv PATH'), /ait\/shims/u);
});

testWith('direnv')('with direnv alone, a run is an attempt and status sees it', async t => {
	const repo = await repositoryWithAgents(t, ['claude'], {files: {'.envrc': 'PATH_add .ait/shims\n', 'deep/a': 'a\n'}});
	await repo.sh('git ait init; direnv allow');
	t.regex(await repo.at('deep').must('direnv', ['exec', '.', 'claude', 'x']), /^attempt/u);
	t.like(JSON.parse(await repo.must('direnv', ['exec', '.', 'git', 'ait', 'status', '--json'])), {agents: [{wrapper: 'active'}]});
});

test('another program called ait keeps its name outside our repositories', async t => {
	const {repo, ask} = await openShell(t, 'bash');
	repo.script('../agents/ait', 'echo theirs');
	t.is(await ask('ait --version'), 'theirs');
	t.regex(await ask('cd repo; ait --version'), /^\d/u);
});

test('install and uninstall leave no trace, whatever the start-up files were', async t => {
	const home = createSandbox(t).at('home');
	await home.sh(String.raw`mkdir dotfiles; printf 'caf\351\r\nno newline' >dotfiles/bashrc; chmod 640 dotfiles/bashrc; ln -s dotfiles/bashrc .bashrc; ln -s dotfiles/absent .zshrc`);
	const before = snapshot(home, '.');
	for (const shell of Object.keys(startupFiles)) {
		t.like(await home.json('shell', 'install', '--shell', shell), {changed: true, file: home.path(startupFiles[shell])});
	}

	t.like(await home.json('shell', 'install', '--shell', 'bash'), {changed: false});
	t.true(fs.lstatSync(home.path('.bashrc')).isSymbolicLink());
	t.like(await home.json('shell', 'uninstall'), {changed: true});
	t.deepEqual(snapshot(home, '.'), before);
});

test('lines added since stay, and an edited block is refused', async t => {
	const home = createSandbox(t).at('home');
	await home.sh('git ait shell install; echo later >>.zshrc; git ait shell uninstall', {env: {SHELL: '/bin/zsh'}});
	t.is(home.read('.zshrc'), 'later\n');
	const edited = '# >>> git-ait >>>\nmine\n# <<< git-ait <<<\n';
	t.like(await home.write({'.zshrc': edited}).ait('shell', 'uninstall'), {exitCode: 1});
	t.is(home.read('.zshrc'), edited);
	t.like(await home.ait('shell', 'install', {env: {SHELL: '/bin/tcsh'}}), {exitCode: 2, stderr: 'git ait: Cannot tell your shell from SHELL="/bin/tcsh"; pass --shell bash, zsh or fish.\n'});
	t.regex(await home.git('ait', 'shell', 'show', '--shell', 'bash'), /^# With direnv.*: PATH_add \.ait\/shims$/mu);
});

test('taking the block out restores any text, and never joins two lines', t => {
	const text = fc.string({unit: fc.constantFrom('a', '\n', '\r', '#', ' ')});
	const block = renderBlock('source ait/shell.bash');
	fc.assert(fc.property(text, text, (before, after) => {
		t.is(withoutBlock(before + block), before);
		t.is(withoutBlock(`${before}x${block}y${after}`), `${before}x\ny${after}`);
	}), {seed: 1});
});

test('completion offers what each place on the line takes', async t => {
	const repo = await repositoryWithAgents(t);
	await plantRecord(repo, recordId('7f3kq2md'), [createdLine()]);
	await repo.git('branch', 'ma$in');
	const offered = async line => {
		const candidates = await repo.json('complete', '--', ...line.split(' '));
		return candidates.map(({word}) => word).join(' ');
	};

	const expected = {
		'show ': 'latest 7f3kq2md',
		'discard --reason why 7': '7f3kq2md',
		'show latest ': '',
		'run --adapter cl': 'claude-code',
		'run --base m': 'main',
		'run --base=m': '--base=main',
		'run --base =': 'main',
		'run claude --': '',
		'adapter setup cod': 'codex',
		'nonsense ': '',
	};
	for (const [line, words] of Object.entries(expected)) {
		t.is(await offered(line), words, `after ${line}`);
	}

	t.is(await offered(''), Object.values(catalogue).flatMap(group => Object.keys(group)).join(' '));
	t.like(await repo.at('..').ait('complete', '--', 'show', ''), {exitCode: 0, stdout: '', stderr: ''});
});

for (const shell of Object.keys(startupFiles)) {
	testWith(shell)(`${shell}: ait cd goes to a workspace, and stays put for an unknown attempt`, async t => {
		const {repo, ask} = await openShell(t, shell);
		const {workspace} = await repo.run('echo x >x', '--name', 'my-try');
		t.is(await ask('cd repo; ait cd no-such-one; pwd'), repo.root);
		t.is(await ask('ait cd my-try; pwd'), workspace);
	});
}
