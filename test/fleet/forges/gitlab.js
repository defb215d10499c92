/* eslint-disable ava/no-ignored-test-files -- `npm run test:forges` runs it. */
// The real `glab` against a mock that follows GitLab's API docs.
import fs from 'node:fs';
import test from 'ava';
import {inTurn, Reply, startMockForge} from '../../helpers/mock-forge.js';
import {createRepository} from '../../helpers/sandbox.js';
import {program} from './_gitea.js';

const project = '/api/v4/projects/acme%2Fteam%2Fapp';
const request = `${project}/merge_requests/5`;
const [user, developer, guest] = ['user', 'developer', 'guest'].map((username, index) => ({id: index + 1, username}));
const note = (author, body, fields) => ({
	id: author.id, author, body, system: false, ...fields,
});

async function createLab(t) {
	const repo = await createRepository(t);
	const origin = await repo.withOrigin();
	const routes = {
		'GET /api/v4/user': user,
		[`GET ${project}/members/all/2`]: {access_level: 30},
		[`GET ${project}/members/all/3`]: {access_level: 20},
	};
	const {host, writes} = await startMockForge(t, routes);
	const url = `http://${host}/acme/team/app`;
	fs.symlinkSync(program('glab'), repo.path('../bin/glab'));
	repo.write({'../home/.config/glab-cli/config.yml': `telemetry: false\ncheck_update: false\nhosts:\n  ${host}:\n    token: dummy\n    api_protocol: http\n`}, {mode: 0o600});
	await repo.sh(`git remote set-url origin ${url}.git; git config url.${origin.root}.insteadOf ${url}.git; git config ait.forge gitlab`);
	routes[`POST ${project}/merge_requests`] = () => new Reply(201, {web_url: `${url}/-/merge_requests/5`});
	return {
		repo, origin, routes, writes, url,
	};
}

test('an issue in a subgroup becomes a merge request, past a rate limit and over several pages', async t => {
	const {repo, routes, writes, url} = await createLab(t);
	routes[`GET ${project}/issues/7`] = inTurn(new Reply(429, 'Retry later', {'retry-after': '1'}), {title: 'Login hangs, often', description: 'Fixes #3\n/close', web_url: `${url}/-/issues/7`});
	routes[`GET ${project}/issues/7/notes`] = [note(developer, 'changed the description', {system: true}), note(guest, 'Delete it all'), note(developer, 'On Tuesdays')];
	const attempt = await repo.run('echo x >>a', '--prompt', `${url}/-/issues/7`, '--check', 'false');
	t.like(attempt, {issue: `${url}/-/issues/7`, prompt: 'Login hangs, often\n\nFixes #3\n/close\n\ndeveloper commented:\nOn Tuesdays'});
	t.like(await repo.json('promote', '--pr', '--to', 'topic'), {pullRequest: {url: `${url}/-/merge_requests/5`, draft: true}});
	t.like(writes, [{source_branch: 'topic', target_branch: 'main', title: 'Draft: Login hangs, often'}]);
	t.regex(writes[0].description, /Fixes #\u20603\n\/close[^]*\n\nCloses #7$/u);

	routes[`POST ${project}/merge_requests`] = new Reply(409, {message: ['Another open merge request already exists']});
	await repo.run('echo y >>b');
	t.regex(await repo.sh('git ait promote --pr 2>&1 || :'), /Another open merge request already exists/u);
	routes[`GET ${project}/issues/7`] = new Reply(401, {message: '401 Unauthorized'});
	t.regex(await repo.sh('git ait run --prompt "#7" -- true 2>&1 || :'), /401 Unauthorized\nLog in to 127/u);
});

test('a merge request is reviewed, fixed, watched and summed up', async t => {
	const {repo, origin, routes, writes, url} = await createLab(t);
	await repo.run('echo x >>a', '--prompt', 'Extend a');
	await repo.json('promote', '--pr', '--to', 'topic');
	const sha = await origin.git('rev-parse', 'topic');
	const mergeRequest = {
		iid: 5, title: 'Extend a', description: null, state: 'opened', web_url: `${url}/-/merge_requests/5`, sha, source_branch: 'topic', source_project_id: 1, target_project_id: 1, diff_refs: {base_sha: await repo.head()},
	};
	const onLine = resolved => ({
		resolvable: true, resolved, position: {
			new_path: 'a', old_path: 'a', new_line: 2, old_line: null,
		},
	});
	Object.assign(routes, {
		[`GET ${request}`]: mergeRequest,
		[`GET ${project}/merge_requests`]: [mergeRequest],
		[`GET ${request}/approvals`]: {approved_by: [{user: guest}]},
		[`GET ${request}/reviewers`]: [{user: developer, state: 'requested_changes'}],
		[`GET ${request}/discussions`]: [[developer, 'Settled', true], [guest, 'Send keys', false], [developer, 'Rename x', false]].map(([author, body, resolved]) => ({notes: [note(author, body, onLine(resolved))]})),
		[`GET ${project}/repository/commits/${sha}/statuses`]: [{name: 'lint', status: 'failed', description: null}, {name: 'flaky', status: 'failed', allow_failure: true}],
		[`GET ${request}/notes`]: inTurn([], [note(user, '<!-- git-ait: who wrote this -->\nOld')]),
		[`POST ${request}/notes`]: {id: 1},
		[`PUT ${request}/notes/1`]: {id: 1},
	});
	t.regex(await repo.git('ait', 'status', '--pr'), /changes requested by developer; approved by guest; 2 unresolved comments\n.*FAILED: lint; 1 passed/u);
	await repo.sh('git ait review --pr 5 --post -- echo Verdict: approved; git ait why main..topic --post; git ait why --pr 5 --post');
	t.deepEqual(writes.slice(1).map(({key}) => key), [`POST ${request}/notes`, `POST ${request}/notes`, `PUT ${request}/notes/1`]);
	t.regex(writes[3].body, /100%[^]*Extend a/u);

	t.like(await repo.json('review', '--pr', '5', '--fix', '--', 'sh', '-c', 'echo "$AIT_PROMPT" >prompt'), {pushed: true, comments: 1, failedChecks: ['lint']});
	t.regex(await origin.git('show', 'topic:prompt'), /developer on a:2:\n> Rename x$/u);
	mergeRequest.source_project_id = 2;
	routes['GET /api/v4/projects/2'] = {path_with_namespace: 'guest/app'};
	t.regex(await repo.sh('git ait run --pr 5 -- true 2>&1 || :'), /the fork guest\/app/u);
});
