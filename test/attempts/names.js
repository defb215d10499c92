import test from 'ava';
import {startWaiting} from '../helpers/attempts.js';
import {createRepository} from '../helpers/sandbox.js';
import {openTerminal} from '../helpers/terminal.js';

test('a name works wherever an id does, and is free again once its attempt is decided', async t => {
	const repo = await createRepository(t);
	const first = await repo.run('echo 1 >one', '--name', 'fast');
	const other = await repo.run('echo 2 >two', '--name', 'é2');
	t.like(await repo.json('show', 'FAST'), {id: first.id, name: 'fast'});
	t.like(await repo.json('compare', 'fast', 'é2'), {attempts: [{id: first.id}, {id: other.id}]});
	t.regex(await repo.git('ait', 'list'), / fast: sh /u);
	t.regex(await repo.git('ait', 'complete', '--', 'apply', 'fa'), /^fast\b/mu);

	for (const name of ['fast', 'latest', 'Latest', first.shortId, first.id.slice(-4), '7f3kq2md', '12', '', '-x', 'a b', 'a/b', 'x'.repeat(41)]) {
		t.like(await repo.ait('run', '--name', name, '--', 'true'), {exitCode: 2}, name);
	}

	await repo.json('apply', 'fast');
	const second = await repo.run('echo 3 >three', '--name', 'fast');
	t.like(await repo.json('show', 'fast'), {id: second.id});
	t.like(await repo.json('list'), {length: 3});
});

test('on a terminal, latest is confirmed if another attempt was worked on since', async t => {
	const repo = await createRepository(t);
	const older = await repo.run('echo 1 >>one', '--intent', 'Older');
	const latest = await repo.run('echo 2 >two', '--intent', 'Newer');
	t.like(await openTerminal(repo, 'git', ['ait', 'apply', '--dry-run']).done, {exitCode: 0});
	await repo.json('resume', older.id);
	async function answer(text) {
		const terminal = openTerminal(repo, 'git', ['ait', 'apply', 'latest']);
		await terminal.waitFor(new RegExp(String.raw`${older.shortId} \(Older\) was worked on more recently[^]*Go on with ${latest.shortId}\?`, 'u'));
		return terminal.type(text).done;
	}

	t.like(await answer('\r'), {exitCode: 1});
	t.deepEqual([repo.has('one'), repo.has('two')], [false, false]);
	t.like(await repo.json('apply', 'latest', '--dry-run'), {id: latest.id});
	t.like(await answer('y\r'), {exitCode: 0});
	t.deepEqual([repo.has('one'), repo.has('two')], [false, true]);
});

test('open prints the path, and starts the editor, in a workspace that it rebuilds', async t => {
	const repo = await createRepository(t);
	const {id} = await repo.run('echo 1 >one');
	await repo.json('discard', id);
	const path = await repo.git('ait', 'open', id, '--path');
	t.is(repo.at(path).read('one'), '1\n');
	repo.script('../my editor', 'echo "$1" >"$2/edited"');
	const {stdout} = await repo.ait('open', id, '--editor', '--json', {env: {EDITOR: `'${repo.path('../my editor')}' --wait`}});
	t.is(await repo.git('show', `${JSON.parse(stdout).head}:edited`), '--wait');
	t.like(await repo.ait('open', id, '--path', '--editor'), {exitCode: 2});
	t.regex(await repo.ait('cd', id).then(({stderr}) => stderr), /ait cd ID/u);
});

test('discard takes several, the empty ones, or all, and never what runs or has unsaved work', async t => {
	const repo = await createRepository(t);
	const [one, two, three, applied] = [await repo.run('echo 1 >c'), await repo.run('echo 2 >c'), await repo.run('echo 3 >c'), await repo.run('echo 4 >d', '--apply', 'auto')];
	const [empty, edited] = [await repo.run('true'), await repo.run('true')];
	repo.at(edited.workspace).write({late: 'work\n'});
	const running = await startWaiting(repo, 'true');
	const discard = async (...words) => repo.json('discard', ...words).then(attempts => attempts.map(({id}) => id));

	t.like(await repo.ait('discard', one.id, 'nothing-like-it'), {exitCode: 1, stdout: ''});
	t.like(await repo.ait('discard', one.id, '--all'), {exitCode: 2});
	t.deepEqual(await discard('--empty'), [empty.id]);
	const partly = await repo.ait('discard', one.id, applied.id, two.id, '--json');
	t.deepEqual([partly.exitCode, JSON.parse(partly.stdout).map(({id}) => id)], [1, [one.id, two.id]]);
	t.deepEqual(await discard('--all'), [edited.id, three.id]);
	t.like(await running.finish(), {exitCode: 0});
});

test('a name also chooses what is pushed or forgotten', async t => {
	const repo = await createRepository(t);
	const origin = await repo.withOrigin();
	const {id} = await repo.run('echo 1 >c', '--name', 'chosen');
	await repo.run('echo 2 >c');
	await repo.json('push', '--only', 'chosen');
	t.deepEqual(await origin.refs('refs/ait/attempts'), [`refs/ait/attempts/${id}`]);
	t.like(await repo.json('forget', 'chosen'), {id});
});
