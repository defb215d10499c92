// The real `gh` against a mock of GitHub on loopback. Gitea and GitLab are in forges/.
import test from 'ava';
import {inTurn, Reply, startMockForge} from '../helpers/mock-forge.js';
import {findProgram} from '../helpers/programs.js';
import {createRepository} from '../helpers/sandbox.js';

const testWithGh = findProgram('gh') ? test : test.skip;
const slug = '/repos/acme/app';

async function createHub(t) {
	const repo = await createRepository(t);
	const origin = await repo.withOrigin();
	const routes = {
		[`GET ${slug}`]: {default_branch: 'main'},
		[`GET ${slug}/issues/42`]: {title: 'Login hangs', body: 'On Tuesdays.\r\n@everyone'},
		[`GET ${slug}/collaborators/writer/permission`]: {permission: 'write'},
		[`GET ${slug}/collaborators/reader/permission`]: {permission: 'read'},
		[`POST ${slug}/pulls`]: () => ({html_url: `http://github.localhost/acme/app/pull/${posts.length}`}),
		[`POST ${slug}/issues/5/comments`]: {id: 1},
	};
	const {host, writes: posts} = await startMockForge(t, routes);
	// To `github.localhost`, gh speaks plain HTTP, and through the proxy that it is given.
	Object.assign(repo.sandbox.env, {
		GH_HOST: 'github.localhost', GH_TOKEN: 'dummy', HTTP_PROXY: `http://${host}`, HTTPS_PROXY: `http://${host}`,
	});
	await repo.sh(`git remote set-url origin git@github.localhost:acme/app.git; git config url.${origin.root}.insteadOf git@github.localhost:acme/app.git`);
	return {
		repo, origin, posts, routes,
	};
}

testWithGh('an issue becomes a task, and each task a pull request, as a draft if its check failed', async t => {
	const {repo, origin, posts} = await createHub(t);
	repo.write({'../tasks.md': '- #42\n- Break it (after #1)\n', '../far.md': '- https://elsewhere.invalid/a/b/issues/1', '../gone.md': '- #7'});
	const command = ['batch', '../tasks.md', '--json', '--pr', '--check', '! grep Break out', '--', 'sh', '-c', 'echo "$AIT_PROMPT" >>out'];
	const {exitCode, stdout} = await repo.ait(...command);
	const [first, second] = JSON.parse(stdout);
	t.is(exitCode, 1);
	t.like(posts, [
		{
			key: `POST ${slug}/pulls`, title: 'Login hangs', base: 'main', head: `ait/login-hangs-${first.shortId}`, draft: false,
		},
		{base: first.pullRequest.branch, head: second.pullRequest.branch, draft: true},
	]);
	t.regex(posts[0].body, /```text\nLogin hangs\n\nOn Tuesdays.\n@everyone\n```\n[^]*passed: ! grep Break out[^]*\n\nCloses #42$/u);
	t.is(await origin.git('show', `${posts[1].head}:out`), 'Login hangs\n\nOn Tuesdays.\n@everyone\nBreak it');
	t.is(await origin.head(), first.base);
	await repo.ait(...command);
	t.is(posts.length, 2);
	t.regex(await repo.sh('git ait batch ../far.md -- true 2>&1 || git ait batch ../gone.md -- true 2>&1 || :'), /is not on github.localhost[^]*issues\/7: Not Found/u);
});

testWithGh('promote --pr publishes no unpushed commit or secret, and never forces', async t => {
	const {repo, origin, posts} = await createHub(t);
	const refusal = async (...flags) => {
		const {stderr} = await repo.ait('promote', '--pr', ...flags);
		return stderr;
	};

	await repo.run(`echo ghp_${'aB3'.repeat(12)} >key`);
	t.regex(await refusal(), /a secret seems to be in key/u);
	await repo.commit({c: 'private\n'});
	await repo.run('echo x >>a');
	t.regex(await refusal(), /1 commit that you have not pushed/u);
	t.deepEqual(await origin.refs('refs'), ['refs/heads/main']);
	await repo.sh('git push -q; git push -q origin $(git commit-tree -m theirs HEAD^{tree}):refs/heads/taken');
	const theirs = await origin.git('rev-parse', 'taken');
	t.regex(await refusal('--to', 'main'), /a branch of its own/u);
	t.regex(await refusal('--to', 'taken'), /non-fast-forward[^]*is safe on the branch taken/u);
	t.deepEqual([await origin.git('rev-parse', 'taken'), posts], [theirs, []]);
	t.like(await repo.json('promote', '--pr', '--to', 'free'), {pullRequest: {branch: 'free', draft: false}});
});

testWithGh('a pull request is reviewed, and the review is posted only on request', async t => {
	const {repo, posts, routes} = await createHub(t);
	const colleague = await repo.colleague();
	const head = await colleague.commit({a: 'theirs\n'});
	await colleague.git('push', '-q', 'origin', 'HEAD:refs/pull/5/head');
	routes[`GET ${slug}/pulls/5`] = {
		title: 'Reword a', body: null, html_url: 'u', head: {sha: head}, base: {sha: await repo.head()},
	};
	const reviewer = ['--', 'sh', '-c', 'echo "- It says $(cat a)"; echo "Verdict: approved"'];
	t.like(await repo.json('review', '--pr', '5', ...reviewer), {verdict: 'approved', findings: ['It says theirs'], posted: false});
	t.deepEqual(posts, []);
	await repo.json('review', '--pr', '5', '--post', ...reviewer);
	t.deepEqual(posts, [{key: `POST ${slug}/issues/5/comments`, body: `Review of ${head} by \`shell\`: **approved**\n\n\`\`\`text\n- It says theirs\n\`\`\``}]);
});

testWithGh('a short rate limit and a passing error are waited out, and a long limit is reported', async t => {
	const {repo, routes} = await createHub(t);
	const limit = headers => new Reply(403, {message: 'API rate limit exceeded'}, headers);
	const comment = (login, association, body) => ({
		id: 1, user: {login}, author_association: association, body,
	});
	routes[`GET ${slug}/issues/42/comments`] = [comment('reader', 'MEMBER', 'No'), comment('bot', 'NONE', 'No'), comment('writer', 'CONTRIBUTOR', 'Yes')];
	routes[`GET ${slug}/issues/42`] = inTurn(limit({'retry-after': '1'}), new Reply(502, {}), {title: 'Task'}, limit({'x-ratelimit-remaining': '0', 'x-ratelimit-reset': String(Math.ceil(Date.now() / 1000) + 3000)}));
	t.like(await repo.run('true', '--prompt', '#42'), {prompt: 'Task\n\nwriter commented:\nYes'});
	t.regex(await repo.sh('git ait run --prompt "#42" -- true 2>&1 || :'), /rate limit\); try again in \d\d min/u);
});

testWithGh('unresolved threads and failed checks are fixed, and CI keeps its comment', async t => {
	const {repo, origin, posts, routes} = await createHub(t);
	const colleague = await repo.colleague();
	const sha = await colleague.commit({a: 'theirs\n'});
	await colleague.git('push', '-q', 'origin', 'HEAD:refs/heads/topic');
	const thread = (isResolved, login, body) => ({
		isResolved, path: 'a', line: null, originalLine: 1, comments: {nodes: [{body, author: {login}}]},
	});
	const threadPages = [[thread(true, 'writer', 'Settled'), thread(false, 'reader', 'Send keys')], [thread(false, 'writer', 'Reword')]];
	const review = (state, body) => ({
		id: 1, user: {login: 'writer'}, state, body,
	});
	Object.assign(routes, {
		[`GET ${slug}/pulls/5`]: {
			title: 'Reword a', html_url: 'u', state: 'open', head: {sha, ref: 'topic', repo: {full_name: 'acme/app'}}, base: {sha: await repo.head()},
		},
		[`GET ${slug}/pulls/5/reviews`]: [review('CHANGES_REQUESTED', 'Withdrawn'), review('COMMENTED', ''), review('APPROVED', '')],
		'POST /graphql': ({body: {variables: {after}}}) => ({data: {repository: {pullRequest: {reviewThreads: {nodes: threadPages[after ? 1 : 0], pageInfo: {hasNextPage: !after, endCursor: 'next'}}}}}}),
		[`GET ${slug}/commits/${sha}/check-runs`]: {check_runs: [{name: 'unit', conclusion: 'failure', output: {title: '1 failed', summary: null}}, {name: 'slow', conclusion: null}]},
		[`GET ${slug}/commits/${sha}/status`]: {statuses: [{context: 'deploy', state: 'error'}]},
		'GET /user': new Reply(403, {message: 'Resource not accessible by integration'}),
		[`GET ${slug}/issues/5/comments`]: [{id: 8, user: {login: 'github-actions[bot]'}, body: '<!-- git-ait: who wrote this -->'}],
		[`PATCH ${slug}/issues/comments/8`]: {id: 8},
	});
	t.like(await repo.json('review', '--pr', '5', '--fix', '--', 'sh', '-c', 'echo "$AIT_PROMPT" >prompt'), {pushed: true, comments: 1, failedChecks: ['unit', 'deploy']});
	t.regex(await origin.git('show', 'topic:prompt'), /"unit" failed:\n> 1 failed[^]*writer on a:1:\n> Reword$/u);
	t.is(await origin.git('rev-parse', 'topic^'), sha);
	await repo.json('why', '--pr', '5', '--post');
	t.deepEqual(posts.map(({key}) => key), [`PATCH ${slug}/issues/comments/8`]);
});
