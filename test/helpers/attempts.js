import fs from 'node:fs';
import process from 'node:process';
import {until} from './sandbox.js';

/** Starts a run that does `script` and then waits to be ended. Resolves once the script is through. */
export async function startWaiting(repo, script) {
	const ready = repo.path('../ready');
	fs.rmSync(ready, {force: true});
	const run = repo.start('git-ait', ['run', '--', 'sh', '-ec', `${script}\ntouch '${ready}'; while test -e '${ready}'; do sleep 0.05; done`]);
	await until(() => repo.has(ready) || run.child.exitCode !== null);
	if (!repo.has(ready)) {
		throw new Error(`The run ended early:\n${run.output()}`);
	}

	const attempt = await repo.json('show', 'latest');
	return {
		attempt,
		workspace: repo.at(attempt.workspace),
		async finish() {
			fs.rmSync(ready);
			return run.done;
		},
		async kill() {
			process.kill(-run.child.pid, 'SIGKILL');
			fs.rmSync(ready);
			await run.done;
		},
	};
}

/** Waits until the newest checkpoint holds this content. */
export const untilCheckpoint = async (repo, {id}, file, content) =>
	until(async () => await repo.git('show', `refs/ait-local/checkpoints/${id}:${file}`).catch(() => '') === content, `a checkpoint of ${file}`);

export const fileOf = async (repo, {head}, file) => repo.git('show', `${head}:${file}`);

export const pathsOf = ({files}) => files.map(file => file.path);

/** What cleanup says of each attempt's workspace, by id. */
export async function verdicts(repo, ...flags) {
	const {items} = await repo.json('cleanup', ...flags);
	return Object.fromEntries(items.filter(item => item.kind === 'workspace').map(item => [item.attempt, `${item.action}: ${item.reason}`]));
}

export const collectGarbage = async repo => repo.sh('git reflog expire --expire=now --all; git gc -q --prune=now');
