/* eslint-disable ava/no-conditional-assertion -- Each story has some checks of its own. */
// Kills the product at its git calls, one run for each. Being killed before a call is being killed after the one before.
import test from 'ava';
import {withGitShim, fsckFaults} from '../helpers/faults.js';
import {leftRunning} from '../helpers/processes.js';
import {createRepository} from '../helpers/sandbox.js';
import {historyOf} from '../helpers/team.js';

const edit = 'echo agent-work >>a; mkdir -p deep; echo new >deep/c';

async function withAttempt(repo) {
	const attempt = await repo.run(edit);
	await repo.commit({moved: 'on\n'});
	await repo.sh('echo staged >>b; git add b; echo unstaged >>b; echo untracked >mine');
	return attempt;
}

/** Each prepares a repository, and gives the command to kill. */
const stories = {
	run: async () => ['run', '--', 'sh', '-ec', `${edit}; touch ~/wrote`],
	async apply(repo) {
		await withAttempt(repo);
		return ['apply'];
	},
	async undo(repo) {
		await withAttempt(repo);
		await repo.json('apply');
		return ['undo'];
	},
	async discard(repo) {
		const {workspace} = await repo.run('true');
		await repo.at(workspace).sh(edit);
		return ['discard'];
	},
	async cleanup(repo) {
		await repo.run('echo x >>b', '--apply', 'auto');
		await repo.run('true');
		await withAttempt(repo);
		return ['cleanup', '--apply', '--older-than', '0s'];
	},
	async land(repo) {
		await withAttempt(repo);
		return ['land', 'latest', '--check', 'touch debris'];
	},
	async rebase(repo) {
		await withAttempt(repo);
		return ['rebase', 'latest'];
	},
	async sync(repo) {
		await repo.withOrigin();
		const colleague = await repo.colleague();
		await colleague.run('echo x >>b', '--apply', 'auto');
		await colleague.json('push');
		await repo.run(edit, '--apply', 'auto');
		return ['sync'];
	},
};

/** A replayed commit has another id each time, so its tree stands for it. */
const checkoutOf = async repo => JSON.stringify({...await repo.state(), head: await repo.git('rev-parse', 'HEAD^{tree}')});

/** Each git call adds one character to the file. Only builtins are used, since this runs tens of thousands of times. */
const killAtCall = (file, call) => `printf x >>'${file}'; read -r calls <'${file}'
	if [ \${#calls} -ge ${call} ]; then kill -9 -"$PRODUCT"; exit 1; fi`;

for (const [name, prepare] of Object.entries(stories)) {
	test(`${name} can be killed at any git call`, async t => {
		const repo = await createRepository(t);
		const command = await prepare(repo);
		const top = repo.at('..');
		await top.sh('mkdir saved; cp -a repo home $(ls -d repo.ait origin.git 2>/dev/null) saved');
		const killAt = async call => {
			await top.sh(': >calls; rm -rf repo repo.ait home origin.git; cp -a saved/* .');
			return withGitShim(repo, killAtCall(top.path('calls'), call), command);
		};

		const before = await checkoutOf(repo);
		t.like(await killAt(10_000), {exitCode: 0});
		const calls = Array.from(top.read('calls'), (_, index) => index + 1);
		t.true(calls.length > 9, `${name} made only ${calls.length} git calls`);
		const after = await checkoutOf(repo);
		for (const call of calls) {
			const where = `${name}, call ${call} of ${calls.length}`;
			await killAt(call);
			t.deepEqual(await leftRunning(repo), [], where);
			await repo.json('list');
			t.is(await fsckFaults(repo), '', where);
			const state = await checkoutOf(repo);
			t.true(state === before || state === after, where);
			if (name !== 'run' || repo.has('../home/wrote')) {
				await repo.json('recover', 'latest');
				const diff = await repo.git('ait', 'diff', 'latest');
				t.regex(diff, /^\+agent-work$[^]*^\+new$/mu, where);
				t.notRegex(diff, /moved|debris/u, where);
			}

			await (name === 'undo' && state === after ? undefined : repo.git('ait', ...command));
			t.is(await checkoutOf(repo), after, where);
			if (name === 'sync') {
				t.is(await historyOf(top.at('origin.git')), await historyOf(repo), where);
			}
		}
	});
}
