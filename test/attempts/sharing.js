import os from 'node:os';
import test from 'ava';
import {
	createdLine, eventLine, plantRecord, readEventLines, recordId,
} from '../helpers/records.js';
import {createRepository} from '../helpers/sandbox.js';
import {filler, githubToken} from '../helpers/secrets.js';

const push = 'git push -q origin "refs/ait/*"';
const fetch = 'git fetch -q --no-prune origin "refs/ait/*:refs/ait/*"';

async function withOrigin(t) {
	const repo = await createRepository(t);
	return {repo, origin: await repo.withOrigin()};
}

test('a colleague gets every answer from a plain push and fetch', async t => {
	const {repo, origin} = await withOrigin(t);
	const attempt = await repo.run('echo x >>a; echo said', '-m', 'Fix token expiry');
	await repo.git('push');
	t.deepEqual(await origin.refs('refs'), ['refs/heads/main']);
	await repo.sh(push);
	t.deepEqual(await origin.refs('refs'), [`refs/ait/attempts/${attempt.id}`, `refs/ait/heads/${attempt.id}`, 'refs/heads/main']);

	const colleague = await repo.colleague();
	await colleague.sh(fetch);
	const seen = {...attempt, workspace: null};
	t.deepEqual(await colleague.json('list'), [seen]);
	t.deepEqual(await colleague.json('why', attempt.head), {commit: attempt.head, attempts: [seen]});
	t.deepEqual(await colleague.json('diff', attempt.id), await repo.json('diff'));
	t.like(await colleague.json('logs', attempt.id), {id: attempt.id, output: null, conversation: []});

	const own = await colleague.run('true');
	await plantRecord(colleague, `7${recordId('aaaa').slice(1)}`, [createdLine()]);
	t.like(await colleague.json('show', 'latest'), {id: own.id});
});

test('a colleague can trace a commit that was replayed onto a branch that had moved', async t => {
	const {repo} = await withOrigin(t);
	const {id, head} = await repo.run('echo x >>a', '-m', `Rotate ${githubToken}`);
	const moved = await repo.commit({b: 'moved\n'});
	await repo.sh(`git ait apply latest; git push -q; ${push}`);
	t.not(await repo.head(), head);
	t.is(await repo.git('log', '-1', '--notes=ait', '--format=%N'), `ait: ${id} shell Rotate [REDACTED]\n`);

	const colleague = await repo.colleague();
	await colleague.sh(fetch);
	t.like(await colleague.json('why', 'HEAD'), {commit: await repo.head(), attempts: [{id, status: 'applied'}]});
	t.deepEqual(await colleague.json('why', moved), {commit: moved, attempts: []});
});

test('a forced fetch of earlier code is undone', async t => {
	const {repo} = await withOrigin(t);
	const first = await repo.run('echo x >>a');
	await repo.sh(push);
	await repo.commit({b: 'moved\n'});
	await repo.sh('git push -q; git ait rebase latest --onto main; git fetch -q origin "+refs/ait/*:refs/ait/*"');
	t.is(await repo.git('rev-parse', `refs/ait/heads/${first.id}`), first.head);
	const [{head}] = await repo.json('list');
	t.not(head, first.head);
	t.is(await repo.git('rev-parse', `refs/ait/heads/${first.id}`), head);
});

test('code is withheld while it would publish an unpushed commit, by any route', async t => {
	const {repo, origin} = await withOrigin(t);
	await repo.sh(`git switch -qc side; echo private-side >s; git add s; git commit -qm Side; git switch -q main
		echo pushed >>a; git commit -qam Pushed; git push -q; echo private-main >>b; git commit -qam Local`);
	const [onLocal] = await Promise.all([
		repo.run('touch x'),
		repo.run('touch x; git add x; git commit -qm x; git merge -q --no-edit side', '--base', 'origin/main'),
		repo.run('git switch -q --detach side; touch x', '--base', 'origin/main'),
	]);
	await repo.sh(`git ait list; ${push}`);
	t.deepEqual(await repo.refs('refs/ait/heads'), []);
	t.notRegex(await origin.allObjects(), /private-/u);
	t.regex(await repo.sh(`git ait show ${onLocal.id}`), /not shared until the commit it started from is pushed/u);

	const colleague = await repo.colleague();
	await colleague.sh(fetch);
	const {exitCode, stderr} = await colleague.ait('diff', onLocal.id);
	t.is(exitCode, 1);
	t.regex(stderr, /has the record of \w+ but not its code/u);

	await repo.sh('git push -q; git ait list');
	t.deepEqual(await repo.refs('refs/ait/heads'), [`refs/ait/heads/${onLocal.id}`]);
});

test('nothing that descends from uncommitted work is shared', async t => {
	const {repo, origin} = await withOrigin(t);
	repo.write({draft: 'private-draft\n'});
	const dirty = await repo.run('test -f draft; touch x', '--dirty');
	t.like(dirty, {dirty: true, files: [{path: 'x'}]});
	await Promise.all([repo.run('touch y', '--base', dirty.head), repo.run(`git merge -q ${dirty.head}`)]);
	await repo.sh(`git ait list; ${push}`);
	t.deepEqual(await repo.refs('refs/ait/heads'), []);
	t.notRegex(await origin.allObjects(), /private-draft/u);
});

test('code that holds a secret, or once did, is stored verbatim and not shared', async t => {
	const {repo, origin} = await withOrigin(t);
	repo.write({'../token': githubToken});
	const token = `$(cat ${repo.path('../token')})`;
	const {stdout, stderr} = await repo.ait('run', '--json', 'sh', '-c', `echo fine >fine; echo ${token} >config`);
	t.regex(stderr, /A secret seems to be in config\. /u);
	t.is(await repo.git('show', `${JSON.parse(stdout).head}:config`), githubToken);
	await Promise.all([
		repo.run(`echo ${token} >c; git add c; git commit -qm Add; git rm -q c; touch d`),
		repo.run(`git commit -q --allow-empty -m "Use ${token}"`),
		repo.run(String.raw`printf '\0 %s' ${token} >binary`),
		repo.run(`echo "++ ${token}" >looks-like-a-header`),
		repo.run(`touch ${token}`),
		repo.ait('run', 'sh', '-c', 'echo $DB_PASSWORD >c', {env: {DB_PASSWORD: 'correct-horse'}}),
	]);
	await repo.sh(`git ait list; ${push}`);
	t.deepEqual(await repo.refs('refs/ait/heads'), []);
	t.notRegex(await origin.allObjects(), /ghp_|correct-horse/u);
});

test('no object holds a secret, and no shared one a path, host name or environment', async t => {
	const {repo, origin} = await withOrigin(t);
	const env = {MY_API_KEY: 'correct-"horse"', HARMLESS: 'only-in-the-environment', AIT_COMMIT_MESSAGE: `Use ${githubToken}`};
	const script = String.raw`touch x; echo "$MY_API_KEY"; node -p 'JSON.stringify("x\n" + process.argv[1] + process.env.MY_API_KEY)' "$1 "
		printf 'gh\033[1mp_%s\n' "$(echo $1 | cut -c5-)"; echo ftp://me:$(echo url)-password@example.com/; pwd; echo only-in-$(echo output)`;
	const host = /[\d.-]/u.test(os.hostname()) && os.hostname().length >= 6 ? `${os.hostname()}.local` : '';
	const {exitCode, stdout} = await repo.ait('run', '-m', `Rotate ${githubToken} in ${repo.path('a')} ${host}`, '--check', `: ${githubToken}`, 'sh', '-c', script, repo.sandbox.env.HOME, githubToken, {env});
	t.is(exitCode, 0);
	t.true(stdout.includes(githubToken), 'the user still sees the output as it is');
	t.notRegex(await repo.allObjects(), new RegExp(`${filler(36)}|horse|url-password`, 'u'));
	t.like(await repo.json('show'), {intent: {title: `Rotate [REDACTED] in ./a${host && ' [host].local'}`}});

	await repo.sh(push);
	const shared = await origin.allObjects();
	t.true(shared.includes('Rotate [REDACTED]'));
	t.deepEqual([repo.sandbox.folder.root, 'only-in-the-environment', 'only-in-output', '"host"', '"pid"'].filter(text => shared.includes(text)), []);
});

test('the next command restores what a pruning or forced fetch took', async t => {
	const {repo} = await withOrigin(t);
	const attempt = await repo.run('echo x >>a');
	const record = `refs/ait/attempts/${attempt.id}`;
	const tips = async () => repo.git('for-each-ref', 'refs/ait');
	const before = await tips();
	await repo.sh('git -c fetch.prune=true fetch -q origin "refs/ait/*:refs/ait/*"; git gc -q --prune=now');
	t.is(await tips(), '');
	t.deepEqual(await repo.json('list'), [attempt]);
	t.is(await tips(), before);

	// The remote has the record as it was when the run began.
	const lines = await readEventLines(repo, attempt.id);
	await repo.sh(`git push -q origin ${record}~:${record}; git fetch -q origin "+refs/ait/*:refs/ait/*"; git gc -q --prune=now`);
	t.notDeepEqual(await readEventLines(repo, attempt.id), lines);
	t.deepEqual(await repo.json('list'), [attempt]);
	t.deepEqual(await readEventLines(repo, attempt.id), lines);
	await t.notThrowsAsync(repo.sh(push));
});

test('a fetched event deletes nothing and runs nothing', async t => {
	const {repo} = await withOrigin(t);
	await repo.commit({a: 'unpushed\n'});
	const {id, head, workspace} = await repo.run('touch x');
	await repo.sh(push);
	const colleague = await repo.colleague();
	await colleague.sh(fetch);
	await plantRecord(colleague, id, [...await readEventLines(colleague, id), eventLine(9, 'discarded', {})], `refs/ait/attempts/${id}`);
	await plantRecord(colleague, recordId('aaaa'), {
		'events.jsonl': createdLine({command: ['touch', repo.path('ran')], workspace: repo.root}), 'facts.json': JSON.stringify({isOwn: true, workspace: {path: '.'}}),
	});
	await colleague.sh(push);
	await repo.sh(fetch);

	t.like(await repo.json('list'), [{id, status: 'discarded', workspace}, {workspace: null}]);
	t.true(repo.at(workspace).has('x'));
	t.is(await repo.git('rev-parse', `refs/ait-local/code/${id}`), head);
	t.false(repo.has('ran'));
});
