import {randomBytes} from 'node:crypto';
import test from 'ava';
import {createdLine, plantRecord, recordId} from '../helpers/records.js';
import {createRepository} from '../helpers/sandbox.js';
import {createTeam, kindsOf} from '../helpers/team.js';

test('one record that is too large for the remote holds back no other', async t => {
	const {repo, origin} = await createTeam(t);
	await plantRecord(repo, recordId('1'), [createdLine()]);
	await repo.sh(`for n in $(seq 10 59); do echo "create refs/ait/attempts/${recordId('100').slice(0, -2)}$n refs/ait/attempts/${recordId('1')}"; done | git update-ref --stdin`);
	await plantRecord(repo, recordId('2'), [createdLine({prompt: randomBytes(300_000).toString('hex')})]);
	await origin.git('config', 'receive.maxInputSize', '20000');
	const {exitCode, stdout} = await repo.ait('push', '--json');
	t.is(exitCode, 1);
	t.deepEqual(JSON.parse(stdout).rejected.map(({id}) => id), [recordId('2')]);
	t.like(await origin.refs('refs/ait/attempts'), {length: 51});
	t.deepEqual(await repo.refs('refs/ait-local'), []);
});

test('a refusal is shown and loses nothing, and the pre-push hook has a say in code alone', async t => {
	const {repo, origin} = await createTeam(t);
	await repo.run('echo new > c');
	origin.script('hooks/pre-receive', 'echo "Branches only" >&2; exit 1');
	const refused = await repo.ait('push');
	t.is(refused.exitCode, 1);
	t.regex(refused.stderr, /^remote: Branches only\nNot pushed to origin \(pre-receive hook declined\)/u);

	origin.script('hooks/pre-receive', 'exit 0');
	repo.script('.git/hooks/pre-push', 'exit 1');
	const {stdout} = await repo.ait('push', '--json');
	t.like(JSON.parse(stdout), {sent: [{kind: 'attempt'}], rejected: [{kind: 'code'}]});
	const {sent} = await repo.json('push', '--no-verify');
	t.deepEqual(kindsOf(sent), ['code']);
});

test('sharing on push is off until set, keeps to its remote, and never fails the push', async t => {
	const {repo, origin} = await createTeam(t);
	await repo.json('init');
	const {id} = await repo.run('echo new > c');
	const push = async (remote = 'origin') => repo.start('sh', ['-ec', `git commit -q --allow-empty -m More; git push -q ${remote} main`]).done;
	await push();
	t.false(repo.has('.git/hooks/pre-push'));
	await repo.sh('git config ait.shareOnPush true; git ait init; git init -q --bare ../fork.git; git remote add fork ../fork.git');
	await push('fork');
	t.deepEqual([...await origin.refs('refs/ait'), ...await repo.at('../fork.git').refs('refs/ait')], []);

	t.like(await push(), {exitCode: 0, stderr: 'git ait: shared 1 record with origin.\n'});
	t.deepEqual(await origin.refs('refs/ait'), [`refs/ait/attempts/${id}`, `refs/ait/heads/${id}`]);

	await repo.git('config', 'ait.remote', '../gone.git');
	const {exitCode, stderr} = await push();
	t.is(exitCode, 0);
	t.regex(stderr, /history was not shared/u);
	t.is(await origin.head(), await repo.head());
});

test('a missing or unknown remote is named', async t => {
	const repo = await createRepository(t);
	t.like(await repo.ait('sync'), {exitCode: 1, stderr: 'git ait: This repository has no remote; add one with git remote add origin URL.\n'});
	await repo.git('remote', 'add', 'origin', '../gone.git');
	t.like(await repo.ait('push', 'orgin'), {exitCode: 2, stderr: 'git ait: No remote is named "orgin"; there is origin.\n'});
	const {stderr} = await repo.ait('fetch');
	t.regex(stderr, /Could not reach the remote: '..\/gone.git'/u);
});
