import test from 'ava';
import {recordId, plantRecord, createdLine} from '../helpers/records.js';
import {createRepository} from '../helpers/sandbox.js';
import {createTeam} from '../helpers/team.js';

const idsOf = async (repo, ...arguments_) => {
	const found = await repo.json(...arguments_);
	return found.map(({id}) => id);
};

test('attempts, intents and commits are found by a query and by flags', async t => {
	const repo = await createRepository(t, {files: {a: 'a\n', 'src/auth.js': 'x\n'}});
	const intent = await repo.json('intent', 'new', 'Fix auth', '--kind', 'bugfix', '--tag', 'auth,login');
	const lost = await repo.run('echo 1 >>src/auth.js', '--intent', intent.shortId, '--check', 'false');
	const won = await repo.run('echo 2 >>src/auth.js', '--intent', 'Fix auth');
	const other = await repo.run('echo 3 >>a', '--intent', 'Docs');
	await repo.json('apply', won.id);
	t.deepEqual(await Promise.all([
		idsOf(repo, 'query', 'kind = bugfix AND tags = login AND NOT checks = failed'),
		idsOf(repo, 'list', '--query', 'intent ~ "AUTH"', '--offset', '1'),
		idsOf(repo.at('src'), 'list', '--files', '*.js', '--status', 'succeeded', '--agent', 'shell', '--since', '2 weeks ago'),
		idsOf(repo, 'list', '--intent', 'docs'),
		idsOf(repo, 'list', '--since', '2999-01-01'),
		idsOf(repo, 'list', '--limit', '1', '--offset', '1'),
		idsOf(repo, 'query', '--on', 'intent', 'status = applied AND checks = failed'),
	]), [[won.id], [lost.id], [lost.id], [other.id], [], [won.id], [intent.id]]);
	t.like(await repo.json('query', '--on', 'commit', 'verified_status = promoted'), [{commit: await repo.head(), attempt: won.id}]);
	t.like(await repo.ait('query', 'stauts = x'), {exitCode: 2, stderr: 'git ait: There is no field "stauts"; did you mean status?\n  stauts = x\n  ^^^^^^\n'});
	t.like(await repo.ait('list', '--status', 'aplied'), {exitCode: 2, stderr: 'git ait: There is no status "aplied"; did you mean applied?\n'});
	t.regex(await repo.git('ait', 'graph', '--intent', 'auth'), new RegExp(String.raw`^${intent.shortId} Fix auth\n├─ ${won.shortId} applied .*\n│  └─ \w{7} Fix auth \(landed\)\n└─ ${lost.shortId} succeeded .*checks failed\n   └─ \w{7} Fix auth$`, 'u'));
});

test('an intent\'s status follows its attempts, and it can be closed, reopened and shared', async t => {
	const {repo, colleague} = await createTeam(t);
	const statusOf = async (folder, name) => {
		const {status} = await folder.json('intent', 'show', name);
		return status;
	};

	const {intent} = JSON.parse(await repo.sh('git ait run --json --intent "Old way" -- false || :'));
	t.is(await statusOf(repo, 'Old way'), 'failed');
	t.like(await repo.json('intent', 'abandon', intent.id, '--reason', 'Too hard'), {status: 'abandoned', reason: 'Too hard', title: 'Old way'});
	await repo.run('echo c >c', '--intent', intent.id);
	t.is(await statusOf(repo, intent.id), 'succeeded');
	const next = await repo.json('intent', 'new', 'New way', '--description', 'With a cache');
	await repo.json('intent', 'supersede', intent.id, '--by', next.id);
	t.like(await repo.ait('run', '--intent', intent.id, 'true'), {exitCode: 1});

	await repo.git('fetch', '--prune', 'origin', 'refs/ait/*:refs/ait/*');
	await repo.json('push');
	await colleague.json('fetch');
	t.like(await colleague.json('intent', 'list'), [{id: next.id, status: 'open', description: 'With a cache'}, {id: intent.id, status: 'superseded', supersededBy: next.id}]);
});

test('the cache follows refs that plain git moves, and one that is damaged is made again', async t => {
	const repo = await createRepository(t);
	const ids = Array.from({length: 12}, (_, index) => recordId(`${index}`));
	await Promise.all(ids.map(async id => plantRecord(repo, id, [createdLine()])));
	t.deepEqual(await idsOf(repo, 'query', 'agent = codex'), []);
	await plantRecord(repo, ids[3], [createdLine({agent: 'codex'})]);
	await repo.git('update-ref', '-d', `refs/ait/attempts/${ids[4]}`);
	t.deepEqual(await idsOf(repo, 'query', `agent = codex OR id = ${ids[4]}`), [ids[3]]);
	repo.write({'.git/ait/cache/summaries-2': repo.read('.git/ait/cache/summaries-2').replaceAll('shell', 'codex')});
	t.deepEqual(await idsOf(repo, 'query', 'agent = codex'), [ids[3]]);
});

test('among thousands of packed refs, the newest and a named attempt are found, and pruned refs come back', async t => {
	const repo = await createRepository(t);
	await repo.withOrigin();
	const own = await repo.run('echo c >c');
	const oid = await repo.git('rev-parse', `refs/ait/attempts/${own.id}`);
	repo.write({'.git/packed-refs': Array.from({length: 2000}, (_, index) => `${oid} refs/ait/attempts/${recordId(String(index))}\n`).join('')});
	t.deepEqual(await idsOf(repo, 'list', '--limit', '3'), [own.id, recordId('1999'), recordId('1998')]);
	t.like(await repo.json('show', '0042'), {id: recordId('42')});
	await repo.sh(`git update-ref -d refs/ait/attempts/${own.id}; git update-ref -d refs/ait/heads/${own.id}`);
	t.like(await repo.json('show', 'latest'), {id: own.id});
	t.deepEqual(await repo.refs(`refs/ait/*/${own.id}`), [`refs/ait/attempts/${own.id}`, `refs/ait/heads/${own.id}`]);
});
