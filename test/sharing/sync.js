import test from 'ava';
import {eventLine, readEventLines, recordId} from '../helpers/records.js';
import {
	addLines, createTeam, historyOf, kindsOf,
} from '../helpers/team.js';

test('a colleague can show, diff, resume and apply a fetched attempt', async t => {
	const {repo, origin, colleague} = await createTeam(t);
	const {id, shortId, intent} = await repo.run('echo new > c; echo printed-$((6 * 7))');
	const dry = await repo.ait('push', '--dry-run');
	t.is(dry.stdout, `Would push to origin: 1 attempt (${shortId}), the code of 1 attempt.\n\nAttempt ${shortId}: ${intent.title}\n  Files: c\n`);
	t.deepEqual(await origin.refs('refs/'), ['refs/heads/main']);

	await repo.json('push');
	t.notRegex(await origin.allObjects(), /printed-42/u);
	await colleague.json('fetch', '--dry-run');
	t.is(await historyOf(colleague), '');
	await colleague.json('fetch');
	t.like(await colleague.json('diff', id), {files: [{path: 'c'}]});

	await colleague.json('resume', id, '--', 'sh', '-c', 'echo more >> c; echo second');
	await colleague.json('apply', id);
	t.is(colleague.read('c'), 'new\nmore\n');
	const {sent} = await colleague.json('push', '--transcripts');
	t.deepEqual(kindsOf(sent), ['attempt', 'code', 'notes', 'transcript']);

	await repo.json('sync', '--transcripts');
	t.like(await repo.json('show', id), {status: 'applied', head: await repo.git('rev-parse', `refs/ait/heads/${id}`)});
	t.like(await repo.json('logs', id), {output: 'second\nprinted-42\n'});
	t.is(await historyOf(repo), await historyOf(origin));

	origin.script('hooks/pre-receive', 'touch ../was-pushed');
	t.like(await repo.ait('sync'), {exitCode: 0, stdout: 'In sync with origin.\n', stderr: ''});
	t.false(repo.has('../was-pushed'));
});

test('records of every kind and notes merge, also when another push comes in between', async t => {
	const {repo, origin, colleague} = await createTeam(t, {init: ['--object-format=sha256']});
	const refs = ['intents', 'memory'].map(folder => `refs/ait/${folder}/${recordId('1')}`);
	for (const [clone, name] of [[repo, 'ours'], [colleague, 'theirs']]) {
		for (const ref of refs) {
			await addLines(clone, ref, [eventLine(1, 'created', {text: name}, {id: name})]);
		}

		await clone.git('notes', '--ref=ait', 'add', '-m', name);
	}

	await repo.run('echo new > c');
	repo.script('.git/hooks/pre-push', 'rm "$0"; unset GIT_DIR GIT_WORK_TREE; cd ../colleague; git ait push >&2');
	t.like(await repo.json('sync'), {rejected: [], skipped: []});
	await colleague.json('fetch');
	t.is(await historyOf(colleague), await historyOf(repo));
	t.is(await historyOf(origin), await historyOf(repo));
	t.is(await colleague.git('notes', '--ref=ait', 'show'), 'theirs\nours');
	for (const ref of refs) {
		t.regex(await colleague.git('show', `${ref}:events.jsonl`), /^.*"ours".*\n.*"theirs".*$/u);
	}
});

test('code goes only to a remote that has its base now', async t => {
	const {repo, origin, colleague} = await createTeam(t);
	await repo.sh('git clone -q --bare --no-local . ../public.git; git remote add public ../public.git');
	await repo.commit({a: 'private-line\n'});
	await repo.git('push', '--quiet', 'origin');
	const {id, shortId} = await repo.run('echo new > c');
	for (const time of ['first', 'second']) {
		const {stderr} = await repo.ait('push', 'public');
		t.is(stderr, `The code of ${shortId} stays here: it rests on commits that public does not have. It follows once you push those.\n`, time);
	}

	await repo.git('config', 'remote.origin.pushurl', '../public.git');
	t.like(await repo.json('push'), {withheld: [{id, reason: 'base'}]});
	t.notRegex(await repo.at('../public.git').allObjects(), /private-line/u);

	await repo.sh('git config --unset remote.origin.pushurl; git push -q public main; git config ait.remote public');
	t.like(await repo.json('push'), {remote: 'public', sent: [{kind: 'code'}]});

	// The remote has moved on to a commit that this clone has not seen.
	await colleague.sh('git pull -q; git commit -q --allow-empty -m Later; git push -q');
	await repo.json('push', 'origin');
	t.deepEqual(await origin.refs('refs/ait/heads'), [`refs/ait/heads/${id}`]);

	await repo.json('discard', id);
	await repo.json('sync', 'origin');
	t.deepEqual(await origin.refs('refs/ait/heads'), []);
});

test('a remote copy that is damaged or has lost events is mended, and a newer one is left alone', async t => {
	const {repo, origin, colleague} = await createTeam(t);
	const {id} = await repo.run('echo new > c');
	const lines = await readEventLines(repo, id);
	await repo.json('push');
	await addLines(origin, `refs/ait/attempts/${id}`, ['not JSON']);
	await addLines(origin, `refs/ait/attempts/${recordId('2')}`, [eventLine(1, 'created', {}, {v: 2})]);
	const {skipped} = await repo.json('sync');
	t.deepEqual(skipped.map(({reason}) => reason), ['is in format 2, which needs a newer git-ait']);
	t.deepEqual(await readEventLines(origin, id), lines);

	await origin.git('update-ref', `refs/ait/attempts/${id}`, await repo.git('rev-list', '--max-parents=0', `refs/ait/attempts/${id}`));
	await colleague.json('fetch');
	t.like(await colleague.json('show', id), {status: 'running'});
	await repo.git('fetch', '--quiet', 'origin', `+refs/ait/attempts/${id}:refs/ait/attempts/${id}`);
	await repo.json('push');
	t.deepEqual(await readEventLines(origin, id), lines);
});
