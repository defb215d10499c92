import test from 'ava';
import {createRepository} from '../helpers/sandbox.js';
import {openTerminal} from '../helpers/terminal.js';

const showB = ['--', 'sh', '-c', 'echo "b is $(cat b)"'];

test('without a terminal, a run says first what the agent will not see, and asks nothing', async t => {
	const repo = await createRepository(t);
	repo.write({b: 'mine\n', new: ''});
	const {stdout, stderr} = await repo.ait('run', '--', 'sh', '-c', 'echo "b is $(cat b)" >&2; cat', {input: 'y\n'});
	t.regex(stderr, /^The agent will not see your uncommitted edits \(b, new\); --dirty or AIT_DIRTY=1 .*\nAttempt .*\nb is b\n/u);
	t.is(stdout, 'y\n');
	t.notRegex(repo.read('.git/config'), /dirty/u);
});

test('a terminal is asked once, and the answer is kept', async t => {
	const repo = await createRepository(t);
	repo.write({b: 'mine\n'});
	const terminal = openTerminal(repo, 'git', ['ait', 'run', ...showB]);
	await terminal.waitFor('You have uncommitted edits (b). Bring such edits into attempts? [y/N]');
	await terminal.type('y\r').done;
	t.regex(terminal.screen(), /git config ait\.dirty false[^]*b is mine/u);

	const again = openTerminal(repo, 'git', ['ait', 'run', ...showB]);
	await again.done;
	t.regex(again.screen(), /^Attempt .* with your uncommitted edits\nb is mine/u);
});
