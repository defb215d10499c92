import process from 'node:process';
import test from 'ava';
import {createRepository} from '../helpers/sandbox.js';
import {keys, openTerminal} from '../helpers/terminal.js';

const signal = name => (terminal, repo) => process.kill(Number(repo.read('../pid')), name);

const endings = [
	['q', 0, terminal => terminal.type('q')],
	['Ctrl-C', 130, terminal => terminal.type(keys.ctrlC)],
	['SIGTERM', 143, signal('SIGTERM')],
	['SIGHUP', 129, signal('SIGHUP')],
	['an exception', 1, signal('SIGUSR2')],
];

for (const [name, status, end] of endings) {
	test(`the terminal and its scrollback are as they were after ${name}`, async t => {
		const repo = await createRepository(t);
		repo.sandbox.folder.write({
			'preload.cjs': 'require("fs").writeFileSync("../pid", String(process.pid)); process.on("SIGUSR2", () => { throw new Error("Out of the blue"); });',
		});
		const script = 'seq 100; before=$(stty -g); NODE_OPTIONS="--require ../preload.cjs" git ait; echo "status $?"; [ "$before" = "$(stty -g)" ] && echo same modes';
		const terminal = openTerminal(repo, 'sh', ['-c', script]);
		await terminal.waitFor('No attempts yet');
		await terminal.type('?').waitFor('One page');
		await terminal.type('?').waitFor('No attempts yet');
		t.false(terminal.isCursorVisible);
		end(terminal, repo);
		await terminal.done;
		const earlier = Array.from({length: 100}, (_, index) => index + 1);
		t.is(terminal.scrollback(), [...earlier, ...(status === 1 ? ['git ait: Out of the blue'] : []), `status ${status}`, 'same modes'].join('\n'));
		t.deepEqual([terminal.isAlternateScreen, terminal.isCursorVisible, terminal.emulator.modes.wraparoundMode], [false, true, true]);
	});
}

test('Ctrl-Z gives the shell its screen, and fg takes it back', async t => {
	const repo = await createRepository(t);
	const terminal = openTerminal(repo, 'bash', ['--norc', '--noprofile']);
	await terminal.type('git ait\r').waitFor('No attempts yet');
	await terminal.type('?').waitFor('One page');
	await terminal.type(keys.ctrlZ).waitFor('Stopped');
	t.deepEqual([terminal.isAlternateScreen, terminal.isCursorVisible], [false, true]);
	await terminal.type('fg\r').waitFor('One page');
	await terminal.type('?').waitFor('No attempts yet');
	await terminal.type('q').waitFor(() => !terminal.isAlternateScreen);
});
