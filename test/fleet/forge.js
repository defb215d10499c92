// The real `gh` against a mock of GitHub on loopback. `tea` is a stand-in that follows its documentation.
import {once} from 'node:events';
import http from 'node:http';
import {text} from 'node:stream/consumers';
import test from 'ava';
import {findProgram} from '../helpers/programs.js';
import {createRepository} from '../helpers/sandbox.js';

const testWithGh = findProgram('gh') ? test : test.skip;
const slug = '/repos/acme/app';

async function createHub(t) {
	const repo = await createRepository(t);
	const origin = await repo.withOrigin();
	const posts = [];
	const pages = {[`${slug}/issues/42`]: {title: 'Login hangs', body: 'On Tuesdays.\r\n@everyone'}, [slug]: {default_branch: 'main'}};
	const server = http.createServer(async (request, response) => {
		const {pathname} = new URL(request.url);
		const body = await text(request);
		const answer = request.method === 'POST' ? {id: posts.push({pathname, ...JSON.parse(body)}), html_url: `http://github.localhost/acme/app/pull/${posts.length}`} : pages[pathname];
		response.writeHead(answer ? 200 : 404, {'content-type': 'application/json'}).end(JSON.stringify(answer ?? {message: 'Not Found'}));
	});
	await once(server.listen(0, '127.0.0.1'), 'listening');
	t.teardown(() => server.close());
	// To `github.localhost`, gh speaks plain HTTP, and through the proxy that it is given.
	const proxy = `http://127.0.0.1:${server.address().port}`;
	Object.assign(repo.sandbox.env, {
		GH_HOST: 'github.localhost', GH_TOKEN: 'dummy', GH_NO_UPDATE_NOTIFIER: '1', HTTP_PROXY: proxy, HTTPS_PROXY: proxy,
	});
	await repo.sh(`git remote set-url origin git@github.localhost:acme/app.git; git config url.${origin.root}.insteadOf git@github.localhost:acme/app.git`);
	return {
		repo, origin, posts, pages,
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
			pathname: `${slug}/pulls`, title: 'Login hangs', base: 'main', head: `ait/login-hangs-${first.shortId}`, draft: false,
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
	const {repo, posts, pages} = await createHub(t);
	const colleague = await repo.colleague();
	const head = await colleague.commit({a: 'theirs\n'});
	await colleague.git('push', '-q', 'origin', 'HEAD:refs/pull/5/head');
	pages[`${slug}/pulls/5`] = {
		title: 'Reword a', body: null, html_url: 'u', head: {sha: head}, base: {sha: await repo.head()},
	};
	const reviewer = ['--', 'sh', '-c', 'echo "- It says $(cat a)"; echo "Verdict: approved"'];
	t.like(await repo.json('review', '--pr', '5', ...reviewer), {verdict: 'approved', findings: ['It says theirs'], posted: false});
	t.deepEqual(posts, []);
	await repo.json('review', '--pr', '5', '--post', ...reviewer);
	t.deepEqual(posts, [{pathname: `${slug}/issues/5/comments`, body: `Review of ${head} by \`shell\`: **approved**\n\n\`\`\`text\n- It says theirs\n\`\`\``}]);
});

test('Gitea is asked through tea, and knows a draft by its title', async t => {
	const repo = await createRepository(t);
	await repo.withOrigin();
	repo.script('../bin/tea', String.raw`printf "%s\n" "$@" >~/asked; echo '{"html_url": "https://gitea.invalid/acme/app/pulls/1"}'`);
	await repo.git('config', 'ait.forgeRepo', 'gitea.invalid/acme/app');
	await repo.run('echo x >>a', '--intent', 'Extend a', '--check', 'false');
	t.regex(await repo.git('ait', 'promote', '--pr', '--to', 'topic'), /Draft pull request: https:\/\/gitea.invalid\/acme\/app\/pulls\/1$/u);
	t.regex(repo.read('../home/asked'), /^api\n-X\nPOST\n-f\nbase=main\n-f\nhead=topic\n[^]*\ntitle=WIP: Extend a\nrepos\/acme\/app\/pulls\n$/u);
});
