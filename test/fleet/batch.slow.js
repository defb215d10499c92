import test from 'ava';
import {pathsOf, fileOf} from '../helpers/attempts.js';
import {asShell, batch} from '../helpers/batch.js';
import {endAllAfter, leftRunning} from '../helpers/processes.js';
import {createRepository, until} from '../helpers/sandbox.js';
import {openTerminal, keys} from '../helpers/terminal.js';

test('50 tasks with dependencies, failures, Ctrl-C and a kill end with nothing lost and nothing left running', async t => {
	const repo = await createRepository(t);
	endAllAfter(t, repo);
	const failing = new Set([7, 23]);
	const lines = Array.from({length: 50}, (_, index) => index + 1).map(number => {
		const wait = number === 12 || number === 33 ? `; touch ~/at${number}; test -e ~/go${number} || sleep 600` : '';
		return `${number}. echo ${number} >>~/ran; echo ${number} >f${number}${wait}${failing.has(number) ? '; false' : ''}${number > 40 ? ` (after #${number - 39}, #${number - 20})` : ''}\n`;
	});
	repo.write({'../tasks.md': lines.join('')});
	const command = ['batch', '../tasks.md', '--jobs', '4', ...asShell];
	const terminal = openTerminal(repo, 'git-ait', command, {rows: 16});
	await until(() => repo.has('../home/at12'));
	t.regex(await terminal.waitFor(/#12 +\w{8} running/u), /queued.* Ctrl-C stops all/u);
	t.like(await terminal.type(keys.ctrlC).done, {exitCode: 1});
	t.is(terminal.scrollback().match(/^#12 /gmu).length, 1);
	t.deepEqual(await leftRunning(repo), []);
	const [stopped] = await repo.json('list', '--intent', 'at12');
	t.deepEqual([stopped.status, await fileOf(repo, stopped, 'f12')], ['stopped', '12']);

	repo.write({'../home/go12': ''});
	const killed = repo.start('git-ait', command);
	await until(() => repo.has('../home/at33'));
	const twice = await repo.ait(...command);
	t.regex(twice.stderr, /being run already/u);
	killed.child.kill('SIGKILL');
	await killed.done;

	const finished = await repo.json('list', '--status', 'succeeded');
	repo.write({'../home/go33': '', '../home/ran': ''});
	const {exitCode, attempts} = await batch(repo, '../tasks.md', '--jobs', '4');
	const rerun = new Set(repo.read('../home/ran').split('\n').map(Number));
	t.deepEqual(finished.filter(({task}) => rerun.has(task.number)), []);
	t.is(exitCode, 1);
	t.deepEqual(attempts.filter(({status}) => status !== 'succeeded').map(({task, status}) => `${task.number} ${status}`), ['7 failed', '23 failed', '43 blocked', '46 blocked']);
	t.deepEqual(attempts.filter(({status}) => status !== 'blocked').filter(attempt => String(pathsOf(attempt)) !== `f${attempt.task.number}`), []);
	const records = await repo.refs('refs/ait/attempts');
	t.is(records.length, 50);
	t.deepEqual(await leftRunning(repo), []);
});
