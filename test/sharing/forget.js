import test from 'ava';
import {createTeam, historyOf, reachable} from '../helpers/team.js';

const secret = /hush-hush/u;

test('forget removes text and code everywhere, and no stale clone brings them back', async t => {
	const {repo, origin, colleague} = await createTeam(t);
	const {id, shortId} = await repo.run('echo hush-hush | tee c', '--intent', 'Title hush-hush');
	await repo.git('notes', '--ref=ait', 'add', '-m', `ait: ${id} shell Title hush-hush\nA line that stays`);
	await repo.json('push', '--transcripts');
	await colleague.json('fetch', '--transcripts');
	await colleague.json('discard', id);
	await colleague.git('notes', '--ref=ait', 'append', '-m', 'A later line');
	const unshared = await repo.run('echo other > d');

	await repo.json('forget', id, '--dry-run');
	t.regex(await reachable(repo), secret);
	const {stdout} = await repo.ait('forget', shortId);
	t.true(stdout.startsWith(`Forgot ${shortId} here and on origin.\n`));
	t.notRegex(await reachable(repo) + await reachable(origin), secret);
	t.false(repo.has(`../repo.ait/${shortId}`));
	t.deepEqual(await origin.refs(`refs/ait/attempts/${unshared.id}`), []);
	t.like(await repo.ait('show', shortId), {exitCode: 1, stderr: `git ait: Attempt ${shortId} was forgotten.\n`});

	await t.throwsAsync(colleague.git('push', 'origin', 'refs/ait/*'), {message: /rejected/u});
	await colleague.json('sync', '--transcripts');
	await repo.json('sync');
	t.notRegex(await reachable(repo) + await reachable(origin) + await reachable(colleague), secret);
	t.regex(await repo.git('notes', '--ref=ait', 'show'), /^A line that stays\n+A later line$/u);
	t.is(await historyOf(repo), await historyOf(origin));

	const plain = await repo.colleague('plain');
	await plain.git('fetch', '--quiet', 'origin', 'refs/ait/*:refs/ait/*');
	const listed = await plain.ait('list', '--json');
	t.deepEqual([JSON.parse(listed.stdout).map(({id}) => id), listed.stderr], [[unshared.id], '']);
});

test('a fetched tombstone takes no work away, and forget asks before it loses edits', async t => {
	const {repo, origin, colleague} = await createTeam(t);
	const {id, workspace} = await repo.run('echo hush-hush > c');
	await repo.json('push');
	await colleague.json('fetch');
	await colleague.json('forget', id, '--local');
	await colleague.git('fetch', '--quiet', 'origin', '+refs/ait/*:refs/ait/*');
	await colleague.json('push');

	t.like(await repo.json('sync'), {kept: [id]});
	await repo.json('resume', id, '--', 'sh', '-c', 'echo more >> c');
	await repo.sh('git push -q origin "refs/ait/*"; git ait sync --transcripts');
	t.notRegex(await reachable(origin), secret);

	repo.at(workspace).write({c: 'edited\n'});
	const held = await repo.ait('forget', id);
	t.is(held.exitCode, 1);
	t.regex(held.stderr, /has edits that are in no commit/u);
	t.is(repo.at(workspace).read('c'), 'edited\n');
	await repo.json('forget', id, '--force');
	t.notRegex(await reachable(repo), secret);
	t.deepEqual(await repo.json('list'), []);
});
