import test from 'ava';
import {createTeam, historyOf, reachable} from '../helpers/team.js';

test('ait.share=landed sends an attempt once its work is in a pushed branch, however it got there', async t => {
	const {repo, origin, colleague} = await createTeam(t);
	await repo.git('config', 'ait.share', 'landed');
	await repo.json('intent', 'new', 'A private plan');
	await repo.run('echo private | tee c', '--intent', 'A private plan');
	const landed = await repo.run('seq 20 >d', '--intent', 'Count', '--apply', 'auto');

	const early = await repo.ait('push', '--transcripts');
	t.is(early.stdout, 'Nothing was pushed to origin.\n');
	t.regex(early.stderr, /^2 attempts \(.*\) wait to land in a pushed branch/u);
	t.deepEqual(await origin.refs('refs/'), ['refs/heads/main']);

	// The landed commit is rebased, and the remote moves on past what this clone has fetched.
	await colleague.commit({first: '1\n'});
	await colleague.git('push', '--quiet');
	await repo.sh('git pull -q --rebase; git push -q');
	await colleague.sh('git pull -q; git commit -q --allow-empty -m Later; git push -q');
	await repo.run('echo 1 >e', '--intent', 'A private landing', '--apply', 'auto');
	await repo.json('push', '--transcripts');

	t.deepEqual(await origin.refs('refs/ait/attempts'), [`refs/ait/attempts/${landed.id}`]);
	t.notRegex(await origin.allObjects(), /private/u);
	t.like(await repo.json('push'), {sent: {length: 0}, unchosen: {length: 2}});
	await colleague.json('fetch');
	t.like(await colleague.json('why', 'd:3'), {attempts: [{id: landed.id}]});

	await repo.git('config', 'ait.share', 'landd');
	t.like(await repo.ait('sync'), {exitCode: 1, stderr: 'git ait: ait.share is "landd", and must be all or landed. Nothing was sent.\n'});
});

test('with ait.shareOnPush, the push that publishes the work also shares its attempt', async t => {
	const {repo, origin} = await createTeam(t);
	await repo.sh('git config ait.share landed; git config ait.shareOnPush true; git ait init');
	await repo.run('echo private >c');
	const landed = await repo.run('echo 1 >d', '--apply', 'auto');

	await repo.git('push', '--quiet', 'origin', 'HEAD~:refs/heads/other');
	t.deepEqual(await origin.refs('refs/ait'), []);
	await repo.git('push', '--quiet');
	t.deepEqual(await origin.refs('refs/ait/attempts'), [`refs/ait/attempts/${landed.id}`]);
});

test('only what is new to the remote is scanned: output, a file name, a later prompt', async t => {
	const {repo, origin} = await createTeam(t);
	const old = await repo.run('echo 1 >c', '--prompt', 'Use ACME-1111');
	await repo.json('push');
	repo.write({'../home/key': 'ACME-2222\n'});
	const printed = await repo.run('cat ~/key');
	const named = await repo.run('touch $(cat ~/key)');
	await repo.json('comment', old.id, 'Looks fine');
	repo.write({'.aitrc': 'redact: [ACME-\\d+]\n'});

	const {heldBack, sent} = await repo.json('push', '--transcripts');

	t.like(heldBack, [{id: named.id, kind: 'attempt', places: ['path']}, {id: printed.id, kind: 'transcript'}]);
	t.deepEqual(sent.map(({id}) => id), [old.id, printed.id]);
	t.notRegex(await origin.allObjects(), /ACME-2222/u);
	t.like(await repo.ait('push', '--only', named.id), {exitCode: 1});
});

test('a note that was removed or redacted before it was shared is never sent, and a later removal is', async t => {
	const {repo, origin, colleague} = await createTeam(t);
	const removed = await repo.json('memory', 'note', 'add', 'Staging takes hush-hush');
	await repo.json('memory', 'note', 'remove', removed.id);
	await repo.json('memory', 'note', 'add', 'Production takes ACME-1111');
	repo.write({'.aitrc': 'redact: [ACME-\\d+]\n'});
	await repo.json('memory', 'lint', '--fix');

	t.like(await repo.ait('sync'), {exitCode: 0, stderr: ''});
	t.notRegex(await origin.allObjects(), /hush-hush|ACME/u);
	await colleague.json('fetch');
	const [shared, ...others] = await colleague.json('memory', 'note', 'list');
	t.deepEqual([shared.text, others], ['Production takes [REDACTED]', []]);

	await repo.json('memory', 'note', 'remove', shared.id);
	await repo.json('push');
	await colleague.json('fetch');
	t.deepEqual(await colleague.json('memory', 'note', 'list'), []);
});

test('forget takes a note and an intent, and no stale clone or forced fetch brings them back', async t => {
	const {repo, origin, colleague} = await createTeam(t);
	const note = await repo.json('memory', 'note', 'add', 'Staging takes hush-hush');
	const intent = await repo.json('intent', 'new', 'Rotate the key', '--description', 'It is hush-hush');
	const attempt = await repo.run('echo 1 >c', '--intent', intent.id, '--prompt', 'Go');
	await repo.json('push');
	await colleague.json('fetch');
	await colleague.json('intent', 'abandon', intent.id);

	await colleague.json('forget', note.id, '--local');
	await colleague.git('fetch', '--quiet', 'origin', '+refs/ait/memory/*:refs/ait/memory/*');
	t.deepEqual(await colleague.json('memory', 'note', 'list'), []);
	const {stdout} = await repo.ait('forget', intent.id.slice(-8));
	t.regex(stdout, new RegExp(String.raw`^Forgot intent \w+ here and on origin\.\nIts attempts stay, .*: ${attempt.shortId}\n`, 'u'));

	await t.throwsAsync(colleague.git('push', 'origin', 'refs/ait/intents/*'), {message: /rejected/u});
	await colleague.json('sync');
	await repo.json('sync');
	t.notRegex(await reachable(repo) + await reachable(origin) + await reachable(colleague), /hush-hush/u);
	t.is(await historyOf(repo), await historyOf(origin));
	t.like(await repo.ait('sync'), {stdout: 'In sync with origin.\n', stderr: ''});
	t.like(await repo.json('list'), [{id: attempt.id}]);
});
