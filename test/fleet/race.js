import fs from 'node:fs';
import test from 'ava';
import {pathsOf} from '../helpers/attempts.js';
import {endAllAfter, leftRunning} from '../helpers/processes.js';
import {createRepository, until} from '../helpers/sandbox.js';
import {openTerminal, keys} from '../helpers/terminal.js';

test('rivals share an intent and a base, are compared, and all but one are discarded', async t => {
	const repo = await createRepository(t);
	// Each waits for the others, so they must be running at once.
	const script = 'echo "$AIT_ATTEMPT_ID $AIT_PROMPT" >>a; touch ~/$AIT_ATTEMPT_ID; until [ $(ls ~ | wc -l) = 3 ]; do sleep 0.1; done';
	const rivals = await repo.json('race', '-n', '3', '--prompt', 'Try it', '--check', 'true', '--', 'sh', '-c', script);
	t.is(new Set(rivals.map(({intent, base, status}) => JSON.stringify([intent, base, status]))).size, 1);
	t.like(rivals[2], {intent: {title: 'Try it'}, status: 'succeeded', checks: [{passed: true}]});
	t.regex(await repo.git('ait', 'compare'), /^Try it\nID +AGENT +STATUS +CHECKS +TIME +CHANGE\n(?:\w{8} +shell +succeeded +passed .* 1 file \+1 -0\n){3}\nFiles in common\n {2}a \(all\)$/u);
	t.regex(await repo.git('ait', 'compare', rivals[0].id, rivals[1].id, '--diff'), new RegExp(String.raw`^-${rivals[0].id} Try it\n\+${rivals[1].id} Try it$`, 'mu'));
	const bystander = await repo.run('echo x >>b');
	await repo.json('apply', rivals[1].id, '--discard-others');
	const all = await repo.json('list');
	t.deepEqual([bystander, ...rivals].map(({id}) => all.find(attempt => attempt.id === id).status), ['succeeded', 'discarded', 'applied', 'discarded']);
	t.like(await repo.ait('race', '--prompt', 'x', '--agent', 'shell true', '--agent', 'codx'), {exitCode: 2, stdout: '', stderr: 'git ait: Unknown adapter "codx"; did you mean codex?\n'});
});

test('Ctrl-C on a race stops its agents and keeps their work', async t => {
	const repo = await createRepository(t);
	endAllAfter(t, repo);
	const terminal = openTerminal(repo, 'git-ait', ['race', '--', 'sh', '-c', 'echo x >c; touch ~/$AIT_ATTEMPT_ID; setsid sleep 600 & sleep 600']);
	await until(() => fs.readdirSync(repo.path('../home')).length === 3);
	t.like(await terminal.type(keys.ctrlC).done, {exitCode: 1});
	const attempts = await repo.json('list');
	t.deepEqual(attempts.map(attempt => [attempt.status, ...pathsOf(attempt)]), [['stopped', 'c'], ['stopped', 'c']]);
	t.deepEqual(await leftRunning(repo), []);
});

test('a status is set by comment or by a commit subject, and scope and [BLOCKED] stop automatic landing', async t => {
	const repo = await createRepository(t);
	const before = await repo.head();
	t.like(await repo.run('git ait comment "Half way"; echo x >>a; echo x >>b', '--scope', 'a', '--apply', 'auto'), {comment: 'Half way', outOfScope: ['b'], status: 'succeeded'});
	t.like(await repo.run('echo x >>a; git commit -qam "[BLOCKED:api] Need a key"', '--apply', 'auto'), {comment: '[BLOCKED:api] Need a key', status: 'succeeded'});
	t.is(await repo.head(), before);
	t.like(await repo.json('comment', 'latest', ''), {comment: null});
});

test('land checks each attempt on top of the last, and holds those that conflict or fail', async t => {
	const repo = await createRepository(t);
	const attempts = [];
	for (const script of ['echo one >a; touch one', 'echo two >a', 'touch two', 'echo x >>b; git commit -qam x; touch three']) {
		attempts.push(await repo.run(script));
	}

	const {exitCode, stdout} = await repo.ait('land', '--json', '--squash', '--check', 'test ! -e one -o ! -e two', ...attempts.map(({id}) => id));
	t.is(exitCode, 1);
	t.deepEqual(JSON.parse(stdout).map(({landing, status}) => landing.obstacle?.kind ?? status), ['applied', 'conflict', 'check', 'applied']);
	t.is(await repo.sh('git ls-files | xargs; git rev-list --count HEAD; git status --short'), 'a b one three\n3');
	const blamed = await repo.json('blame', 'b');
	t.is(blamed[1].attempt, attempts[3].id);
});
