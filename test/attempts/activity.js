import test from 'ava';
import {pathsOf} from '../helpers/attempts.js';
import {findProgram} from '../helpers/programs.js';
import {createRepository, until} from '../helpers/sandbox.js';
import {openTerminal} from '../helpers/terminal.js';

/** Takes keys as an agent's screen does, and keeps it moving until a file appears. */
const screenAgent = String.raw`printf '\033[?2004h'; echo draft >new.txt
while :; do until rm ~/pause 2>/dev/null; do printf '\r* %s' $((n += 1)); sleep 0.1; done; echo Allow?; read -r line; [ "$line" != quit ] || exit 0; done`;

test('an attempt whose screen stands still waits: it is listed first, ends a wait, and sets off the user\'s command', async t => {
	const repo = await createRepository(t, {files: {'.aitrc': 'notify: touch ~/from-repository\n'}});
	repo.write({'../home/.aitrc': 'notify: echo "$AIT_MESSAGE" >>~/notified\n'});
	const terminal = openTerminal(repo, 'git', ['ait', 'run', '--name', 'asker', '--prompt', 'Fix $(it)', '--', 'sh', '-c', screenAgent]);
	await terminal.waitFor('*');
	const {id, shortId} = await until(async () => repo.json('show', 'asker').then(attempt => attempt.files.length > 0 && attempt));
	t.like(await repo.json('show', id), {status: 'running', activity: 'working'});
	const late = await repo.ait('wait', id, '--idle', '--timeout', '1s');
	t.is(late.exitCode, 1);
	t.regex(late.stdout, /running: 1 file \+1 -0/u);

	t.like(await repo.run('echo x >x'), {activity: null});
	repo.write({'../home/pause': ''});
	const waiting = await repo.json('wait', id, '--idle', '--timeout', '1m');
	t.like(waiting, {status: 'running', activity: 'waiting'});
	t.deepEqual(pathsOf(waiting), ['new.txt']);
	t.regex(await repo.git('ait', 'list'), new RegExp(String.raw`^ID.*\n${shortId} +waiting .* 1 +\+1 -0 +asker: Fix`, 'u'));
	t.regex(await repo.git('ait', 'status'), /^Attempts +1 waiting for you, 1 undecided/u);
	const browser = openTerminal(repo, 'git', ['ait']);
	await browser.waitFor(new RegExp(String.raw`INTENT.*\n.*${shortId} ! waiting`, 'u'));
	await browser.type('q').done;
	await until(() => repo.has('../home/notified'));

	terminal.type('yes\r');
	await until(async () => repo.json('show', id).then(({activity}) => activity === 'working'));
	repo.write({'../home/pause': ''});
	t.like(await terminal.type('quit\r').done, {exitCode: 0});
	t.is(repo.read('../home/notified'), 'asker asks a question, or for permission: Fix $(it)\n');
	t.false(repo.has('../home/from-repository'));
	t.like(await repo.json('wait', id, '--idle'), {status: 'succeeded', activity: null});
});

test('a command that only prints is never waiting, however long it is silent', async t => {
	const repo = await createRepository(t);
	const terminal = openTerminal(repo, 'git', ['ait', 'run', '--', 'sh', '-c', 'echo quiet; read -r line']);
	await terminal.waitFor('quiet');
	const {exitCode, stdout} = await repo.ait('wait', '--idle', '--timeout', '5s', '--json');
	t.like({...JSON.parse(stdout), exitCode}, {exitCode: 1, activity: 'working'});
	await terminal.type('\r').done;
});

(findProgram('tmux') ? test : test.skip)('after send, wait --idle waits for the next stillness', async t => {
	const repo = await createRepository(t);
	const {id} = await repo.run(String.raw`printf '\033[?2004h'; while read -r line; do case $line in *quit*) exit;; esac; sleep 1; echo answered; done`, '--detach');
	t.teardown(async () => repo.ait('stop', '--all'));
	await repo.json('wait', id, '--idle');
	await repo.json('send', id, 'go');
	await repo.json('wait', id, '--idle');
	t.regex(await repo.git('ait', 'logs', id), /answered/u);
	await repo.json('send', id, 'quit');
	await repo.json('wait', id);
});
