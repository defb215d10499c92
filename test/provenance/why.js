import test from 'ava';
import {plantLinks} from '../helpers/planted-attempts.js';
import {createRepository} from '../helpers/sandbox.js';

test('why names the attempt behind a line, and the attempts at its intent that lost', async t => {
	const repo = await createRepository(t);
	const loser = await repo.run('echo wrong >>a', '-m', 'Fix expiry');
	await repo.json('discard', loser.id, '--reason', 'Off by one');
	await repo.run('echo other >>b', '-m', 'Another job');
	const winner = await repo.run('echo right >>a', '-m', 'Fix expiry', '--check', 'true');
	await repo.json('apply', winner.id);
	const commit = await repo.head();
	await plantLinks(repo, '1', [], {intent: {id: 'another', title: 'Fix expiry'}, base: commit});
	const rival = await plantLinks(repo, '2', [], {intent: winner.intent, agent: 'codex', prompt: 'Try'});
	repo.write({a: 'mine\na\nright\n'});

	const answer = await repo.json('why', 'a:3');
	t.like(answer, {commit, attempts: [{id: winner.id}], line: {path: 'a', text: 'right', originalLine: 2}});
	t.deepEqual(answer.siblings.map(({id}) => id), [loser.id, rival]);
	t.like(await repo.json('why'), {siblings: answer.siblings});
	t.like(await repo.json('why', 'a:2:7', 'HEAD'), {attempts: [{id: winner.id}]});

	const text = await repo.git('ait', 'why', 'a:3');
	t.regex(text, new RegExp(String.raw`^a:3 {2}right\n.*\nThis line came from attempt ${winner.shortId} \(applied\)\n +Intent +Fix expiry\n.*Check +passed: true\n`, 'su'));
	t.true(text.endsWith(`  Also tried ${loser.shortId} discarded: shell, 1 file +1 -0, "Off by one"\n             00000002 succeeded: codex, no changes`));
	t.is(await repo.git('ait', 'why', 'a:1'), 'a:1  mine\n\nThis line is not committed yet.');
	t.regex(await repo.git('ait', 'why', 'a:2'), /First commit\n.*No recorded attempt wrote this line\.$/su);
	t.like(await repo.ait('why', 'a'), {exitCode: 1, stderr: 'git ait: "a" is not a commit in this repository.\nFor a file, name a line as FILE:LINE, or see git ait blame FILE.\n'});
});
