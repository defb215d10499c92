import test from 'ava';
import {createRepository, until} from '../helpers/sandbox.js';
import {keys, openTerminal} from '../helpers/terminal.js';

/** Runs an agent on a terminal, and says afterwards how it ended and whether the terminal is as it was. */
function runOnTerminal(repo, agent, redirection = '') {
	repo.script('../agent', agent);
	const script = `trap : INT; before=$(stty -g); git ait run -- ../agent ${redirection}; echo "status $?"; [ "$before" = "$(stty -g)" ] && echo restored`;
	return openTerminal(repo, 'sh', ['-c', script]);
}

test('the command gets keys, a size that follows the window, and Ctrl-C', async t => {
	const repo = await createRepository(t);
	const terminal = runOnTerminal(repo, `[ -t 0 ] && [ -t 1 ] && [ -t 2 ] && stty size
		read answer; echo "$answer" >typed; echo waiting
		while [ "$(stty size)" = "30 100" ]; do sleep 0.1; done; stty size; exec sleep 600`);
	await terminal.waitFor('30 100');
	await terminal.type('héé', keys.backspace, 'llo', keys.enter).waitFor('waiting');
	await terminal.resize(90, 40).waitFor('40 90');
	await terminal.type(keys.ctrlC).done;

	t.regex(terminal.screen(), /stopped \(SIGINT, .*status 130\nrestored$/su);
	const {head} = await repo.json('show');
	t.is(await repo.git('show', `${head}:typed`), 'héllo');
	const {output} = await repo.json('logs');
	t.regex(output, /^30 100\n.*waiting\n40 90\n/su);
});

test('no output is lost when the command ends in a burst', async t => {
	const repo = await createRepository(t);
	const terminal = runOnTerminal(repo, 'stty -echo; seq 30000; exit 7');
	await terminal.done;
	const numbers = Array.from({length: 30_000}, (_, index) => `${index + 1}\n`).join('');
	const {output} = await repo.json('logs');
	t.true(terminal.raw.includes(numbers.replaceAll('\n', '\r\n')));
	t.true(output === numbers);
	t.regex(terminal.screen(), /\nNext: .*\nstatus 7\nrestored$/u);
});

test('with its output in a pipe, the command gets one Ctrl-C once', async t => {
	const repo = await createRepository(t);
	const counter = 'let count = 0; process.on("SIGINT", () => count++ || setTimeout(() => {console.error("got", count); process.exit()}, 1000)); console.error("ready"); setInterval(() => {}, 1000)';
	const terminal = runOnTerminal(repo, `exec node -e '${counter}'`, '>/dev/null');
	await terminal.waitFor('ready');
	await terminal.type(keys.ctrlC).done;
	t.regex(terminal.screen(), /got 1\n.* stopped /u);
});

test('a run in the background of a shell is not stopped for touching the terminal', async t => {
	const repo = await createRepository(t);
	const terminal = openTerminal(repo, 'sh', ['-mc', 'git ait run -- touch made & wait $!']);
	t.like(await terminal.done, {exitCode: 0});
	t.like(await repo.json('show'), {status: 'succeeded', files: [{path: 'made'}]});
});

test('closing the window saves the work', async t => {
	const repo = await createRepository(t);
	const terminal = runOnTerminal(repo, 'touch kept; echo ready; exec sleep 600');
	await terminal.waitFor('ready');
	terminal.child.destroy();
	const attempt = await until(async () => {
		const shown = await repo.json('show');
		return shown.status !== 'running' && shown;
	});
	t.like(attempt, {status: 'stopped', files: [{path: 'kept'}]});
});

test('Ctrl-Z suspends the run and fg continues it, unless the command takes the key for itself', async t => {
	const repo = await createRepository(t);
	repo.script('../agent', `stty -isig; echo raw; read key; printf %s "$key" >key
		stty isig; echo cooked; read answer; echo "$answer" >typed`);
	const terminal = openTerminal(repo, 'sh', ['-mc', 'git ait run -- ../agent; echo "shell has it"; read go; fg >/dev/null; echo "status $?"']);
	await terminal.waitFor('raw');
	await terminal.type('x', keys.ctrlZ, keys.enter).waitFor('cooked');
	await terminal.type(keys.ctrlZ).waitFor('shell has it');
	await terminal.type(keys.enter, 'after', keys.enter).waitFor('status 0');

	const {head} = await repo.json('show');
	t.is(await repo.git('show', `${head}:key`, `${head}:typed`), `x${keys.ctrlZ}after`);
});

test('after a run is killed, the next command mends the terminal that it left raw', async t => {
	const repo = await createRepository(t);
	const agent = 'until stty -a <"$OUTER" | grep -q -e -opost; do sleep 0.1; done; kill -9 $PPID';
	const isSame = '[ "$before" = "$(stty -g)" ]';
	const terminal = openTerminal(repo, 'sh', ['-c', `before=$(stty -g); OUTER=$(tty) git ait run -- sh -c '${agent}'; ${isSame} || echo broken; git ait list; ${isSame} && echo mended`]);
	await terminal.done;
	t.regex(terminal.screen(), /broken.*crashed.*\nmended$/su);
});
