import fs from 'node:fs';
import test from 'ava';
import {fileOf} from '../helpers/attempts.js';
import {endAllAfter, leftRunning, processesOf} from '../helpers/processes.js';
import {findProgram} from '../helpers/programs.js';
import {createRepository, until} from '../helpers/sandbox.js';
import {openTerminal} from '../helpers/terminal.js';

async function createMachine(t) {
	const repo = await createRepository(t);
	fs.mkdirSync(repo.path('../tmp'));
	repo.sandbox.env.TMPDIR = repo.path('../tmp');
	endAllAfter(t, repo);
	return repo;
}

test('a detached run is followed, waited for and applied', async t => {
	const repo = await createMachine(t);
	const {id, status} = await repo.run('echo first; until [ -e ~/go ]; do sleep 0.1; done; echo x >>a; printf last', '--detach', '--prompt', 'Go', '--apply', 'auto');
	t.is(status, 'running');
	const following = repo.start('git', ['ait', 'logs', '-f', id]);
	await until(() => following.output() === 'first\n');
	t.like(await repo.ait('wait', '--timeout', '0.2s'), {exitCode: 1});
	const sent = await repo.ait('send', id, 'x');
	t.regex(sent.stderr, /has no terminal to join/u);
	repo.write({'../home/go': ''});
	t.like(await repo.json('wait', id), {status: 'applied'});
	t.like(await following.done, {exitCode: 0, stdout: 'first\nlast\n'});
	t.like(await repo.ait('run', '--detach', '--', 'no-such-agent'), {exitCode: 127, stderr: 'git ait: Command not found: no-such-agent\n'});
	t.deepEqual([await leftRunning(repo), fs.readdirSync(repo.path('../tmp'))], [[], []]);
});

test('stop ends one attempt\'s processes and no others, and keeps its work', async t => {
	const repo = await createMachine(t);
	const start = async seconds => repo.run(`echo x >c; (cd /; exec setsid sleep ${seconds}) & sleep ${seconds}`, '--detach');
	const sleepers = () => processesOf(repo).map(({command}) => command).filter(command => command.startsWith('sleep'));
	const [first] = [await start(601), await start(602)];
	await until(() => sleepers().length === 4);
	t.like(await repo.json('stop', first.id), {status: 'stopped', files: [{path: 'c'}]});
	t.deepEqual(sleepers(), ['sleep 602', 'sleep 602']);
	t.like(await repo.json('stop', '--all'), [{status: 'stopped'}]);
	t.deepEqual(await leftRunning(repo), []);
});

(findProgram('tmux') ? test : test.skip)('under tmux, send types to an attempt and attach joins it', async t => {
	const repo = await createMachine(t);
	const {id} = await repo.run(String.raw`echo "ready$TMUX"; read -r one; echo "got $one"; read -r two; printf "%s\n" "$one" "$two" >typed`, '--detach');
	await until(async () => await repo.git('ait', 'logs', id) === 'ready');
	await repo.json('send', id, 'C-c; $(exit) #{pid} é;');
	const terminal = openTerminal(repo, 'git', ['ait', 'attach', id]);
	await terminal.waitFor('got C-c;');
	t.like(await terminal.type('\u0002d').done, {exitCode: 0});
	const again = openTerminal(repo, 'git', ['ait', 'attach', id]);
	await again.waitFor('got C-c;');
	t.like(await again.type('by hand\r').done, {exitCode: 0});
	t.is(await fileOf(repo, await repo.json('wait', id), 'typed'), 'C-c; $(exit) #{pid} é;\nby hand');
	t.deepEqual(await leftRunning(repo), []);
});
