// A real Gitea on loopback, with SQLite, and repositories on it.
import {execFileSync, spawn} from 'node:child_process';
import {once} from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import {createRepository, until} from '../../helpers/sandbox.js';

export const program = name => path.join(process.env.FORGE_PROGRAMS, name);

async function freePort() {
	const server = net.createServer();
	await once(server.listen(0, '127.0.0.1'), 'listening');
	const {port} = server.address();
	await once(server.close(), 'close');
	return port;
}

const settings = (folder, port) => `RUN_USER = ${os.userInfo().username}
I_AM_BEING_UNSAFE_RUNNING_AS_ROOT = true
WORK_PATH = ${folder}
[server]
HTTP_ADDR = 127.0.0.1
HTTP_PORT = ${port}
ROOT_URL = http://127.0.0.1:${port}/
DISABLE_SSH = true
OFFLINE_MODE = true
[api]
MAX_RESPONSE_ITEMS = 2
[database]
DB_TYPE = sqlite3
PATH = ${folder}/gitea.db
[security]
INSTALL_LOCK = true
PASSWORD_HASH_ALGO = pbkdf2
[cron.update_checker]
ENABLED = false
[actions]
ENABLED = false
[indexer]
ISSUE_INDEXER_TYPE = db
`;

/** Its pages hold two items, so that every longer list is paged. Nobody on it is an admin. */
export async function startGitea(users) {
	const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'ait-gitea-'));
	const port = await freePort();
	const url = `http://127.0.0.1:${port}`;
	const config = ['--config', path.join(folder, 'app.ini')];
	fs.writeFileSync(config[1], settings(folder, port));
	const env = {PATH: process.env.PATH, HOME: folder, USER: os.userInfo().username};
	const gitea = (...words) => execFileSync(program('gitea'), [...config, ...words], {env, encoding: 'utf8'});
	gitea('migrate');
	const tokens = Object.fromEntries(users.map(name => {
		gitea('admin', 'user', 'create', '--admin=false', '--username', name, '--password', 'dummy-password-1', '--email', `${name}@example.com`, '--must-change-password=false');
		return [name, gitea('admin', 'user', 'generate-access-token', '--username', name, '--scopes', 'all', '--raw').trim().split('\n').at(-1)];
	}));
	const server = spawn(program('gitea'), [...config, 'web'], {env, stdio: 'ignore'});
	await until(async () => fetch(`${url}/api/v1/version`).then(({ok}) => ok, () => false));

	async function api(user, route, body, method = body ? 'POST' : 'GET') {
		const headers = {authorization: `token ${tokens[user]}`, 'content-type': 'application/json'};
		const response = await fetch(`${url}/api/v1/${route}`, {method, headers, body: JSON.stringify(body)});
		const text = await response.text();
		if (!response.ok) {
			throw new Error(`${route}: ${response.status} ${text}`);
		}

		return text && JSON.parse(text);
	}

	/** Gitea's API cannot resolve a comment. */
	const resolve = id => execFileSync('sqlite3', ['-cmd', '.timeout 5000', path.join(folder, 'gitea.db'), `update comment set resolve_doer_id = 1 where id = ${id}`]);
	const logIn = async (repo, user, name = user) => repo.must('tea', ['login', 'add', '--name', name, '--url', url, '--token', tokens[user]]);
	const cloneUrl = (user, slug) => `http://${user}:${tokens[user]}@127.0.0.1:${port}/${slug}.git`;
	async function stop() {
		server.kill('SIGKILL');
		await once(server, 'close');
		fs.rmSync(folder, {recursive: true, force: true, maxRetries: 5});
	}

	return {
		url, api, resolve, logIn, cloneUrl, stop,
	};
}

let serial = 0;

/** A repository of `owner` to which `author` and `reviewer` can write, and `author`'s clone of it. */
export async function repositoryOn(t, gitea, options) {
	const repo = await createRepository(t, options);
	fs.symlinkSync(program('tea'), repo.path('../bin/tea'));
	const name = `app${++serial}`;
	const slug = `owner/${name}`;
	await gitea.api('owner', 'user/repos', {name});
	await Promise.all(['author', 'reviewer'].map(async user => gitea.api('owner', `repos/${slug}/collaborators/${user}`, {permission: 'write'}, 'PUT')));
	await gitea.logIn(repo, 'author');
	await repo.sh(`git remote add origin ${gitea.cloneUrl('author', slug)}; git push -qu origin main`);
	await until(async () => gitea.api('author', `repos/${slug}`).then(({empty}) => !empty));
	const api = async (user, route, ...more) => gitea.api(user, `repos/${slug}/${route}`, ...more);
	/** Gitea notices a push a moment after it. */
	const pullAt = async (number, commit) => until(async () => api('author', `pulls/${number}`).then(({head}) => head.sha === commit));
	const remoteTip = async branch => repo.sh(`git ls-remote origin refs/heads/${branch} | cut -f1`);
	return {
		repo, name, slug, api, pullAt, remoteTip,
	};
}
