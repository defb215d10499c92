// Real repositories in a temporary folder, with a throw-away HOME and a scrubbed environment.
import {spawn} from 'node:child_process';
import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import {setTimeout} from 'node:timers/promises';

export const projectRoot = path.resolve(import.meta.dirname, '../..');
export const cli = path.resolve(projectRoot, 'distribution', 'cli.js');

/** Shared by all tests. In each one's fresh HOME, the command would have to make its code cache anew. */
const cacheHome = path.join(projectRoot, 'node_modules', '.cache', 'ait-tests');
fs.mkdirSync(path.dirname(cacheHome), {recursive: true});
fs.mkdirSync(cacheHome, {recursive: true, mode: 0o700});

/** How new repositories store their refs, where git offers a choice. `npm run test:newest` asks for `reftable`. */
const refFormat = process.env.AIT_TEST_REF_FORMAT ?? 'files';

/** Polls until `probe` gives something truthy, and returns that. */
export async function until(probe, what = String(probe)) {
	const deadline = Date.now() + 60_000;
	while (Date.now() < deadline) {
		const value = await probe();
		if (value) {
			return value;
		}

		await setTimeout(40);
	}

	throw new Error(`Gave up waiting for ${what}`);
}

/** A folder in which commands run. Most are repositories. */
export class Folder {
	constructor(sandbox, root) {
		this.sandbox = sandbox;
		this.root = root;
	}

	at(folder) {
		return new Folder(this.sandbox, this.path(folder));
	}

	path(file) {
		return path.resolve(this.root, file);
	}

	/** Starts a program. `done` resolves with `{exitCode, signal, stdout, stderr}`; `output` is what it printed so far. */
	start(program, arguments_, {input, env} = {}) {
		const child = spawn(program, arguments_, {cwd: this.root, env: {...this.sandbox.env, ...env}, detached: true});
		const chunks = {stdout: [], stderr: []};
		const text = name => Buffer.concat(chunks[name]).toString();
		for (const name of ['stdout', 'stderr']) {
			child[name].on('data', chunk => chunks[name].push(chunk));
		}

		child.stdin.on('error', () => {}).end(input);
		this.sandbox.running.add(child);
		const done = new Promise((resolve, reject) => {
			child.on('error', reject).on('close', (exitCode, signal) => {
				this.sandbox.running.delete(child);
				resolve({
					exitCode, signal, stdout: text('stdout'), stderr: text('stderr'),
				});
			});
		});
		return {child, done, output: () => text('stdout') + text('stderr')};
	}

	/** Runs a program that must succeed, and returns its output without the last newline. */
	async must(program, arguments_, options) {
		const {exitCode, stdout, stderr} = await this.start(program, arguments_, options).done;
		if (exitCode !== 0) {
			throw new Error(`${program} ${arguments_.join(' ')} exited with ${exitCode}\n${stdout}${stderr}`);
		}

		return stdout.replace(/\n$/u, '');
	}

	async git(...arguments_) {
		return this.must('git', arguments_);
	}

	async sh(script, options) {
		return this.must('sh', ['-ec', script], options);
	}

	/** Runs `git ait`, whatever its exit status. A last argument that is an object holds `input` and `env`. */
	async ait(...arguments_) {
		const options = typeof arguments_.at(-1) === 'object' ? arguments_.pop() : {};
		return this.start('git', ['ait', ...arguments_], options).done;
	}

	/** Runs a `git ait` command that must succeed, and returns its JSON. */
	async json(command, ...arguments_) {
		return JSON.parse(await this.must('git', ['ait', command, '--json', ...arguments_]));
	}

	/** Makes an attempt whose agent is a shell script. */
	async run(script, ...flags) {
		return this.json('run', ...flags, '--', 'sh', '-ec', script);
	}

	write(files, options) {
		for (const [file, content] of Object.entries(files)) {
			fs.mkdirSync(path.dirname(this.path(file)), {recursive: true});
			fs.writeFileSync(this.path(file), content, options);
		}

		return this;
	}

	/** Writes an executable shell script. */
	script(file, body) {
		return this.write({[file]: `#!/bin/sh\n${body}\n`}, {mode: 0o755});
	}

	read(file) {
		return fs.readFileSync(this.path(file), 'utf8');
	}

	has(file) {
		return fs.lstatSync(this.path(file), {throwIfNoEntry: false}) !== undefined;
	}

	async commit(files, message = `Change ${Object.keys(files).join(', ')}`) {
		this.write(files);
		await this.git('--literal-pathspecs', 'add', '--', ...Object.keys(files));
		await this.git('commit', '--quiet', '--message', message);
		return this.head();
	}

	async head() {
		return this.git('rev-parse', 'HEAD');
	}

	async refs(prefix) {
		const names = await this.git('for-each-ref', '--format=%(refname)', prefix);
		return names.split('\n').filter(Boolean);
	}

	/** The content of every object, reachable or not. */
	async allObjects() {
		return this.git('cat-file', '--batch-all-objects', '--batch');
	}

	/** HEAD, index and every file of the checkout, to compare before and after. */
	async state() {
		const names = fs.readdirSync(this.root).filter(name => name !== '.git' && name !== '.ait');
		const below = name => fs.lstatSync(this.path(name)).isDirectory() ? fs.readdirSync(this.path(name)).flatMap(child => below(path.join(name, child))) : [name];
		const content = file => fs.lstatSync(this.path(file)).isSymbolicLink() ? `-> ${fs.readlinkSync(this.path(file))}` : this.read(file);
		return {
			head: await this.git('rev-parse', 'HEAD', '--symbolic-full-name', 'HEAD'),
			index: await this.git('ls-files', '--stage', '-v'),
			files: Object.fromEntries(names.flatMap(name => below(name)).map(file => [file, content(file)])),
		};
	}

	/** Gives the repository a bare `origin` that has `main`. */
	async withOrigin() {
		const origin = this.sandbox.folder.at('origin.git');
		await this.git('clone', '--quiet', '--bare', '--no-local', '.', origin.root);
		await this.sh('git remote add origin ../origin.git; git fetch -q origin; git branch -q --set-upstream-to origin/main');
		return origin;
	}

	/** A colleague's clone of `origin`. */
	async colleague(name = 'colleague') {
		await this.sandbox.folder.git('clone', '--quiet', '--no-local', '-c', 'user.name=Colleague', '-c', 'user.email=colleague@example.com', 'origin.git', name);
		return this.sandbox.folder.at(name);
	}
}

/** An empty folder with `git ait` on PATH. It goes, with whatever was started in it, when the test ends. */
export function createSandbox(t) {
	const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'ait-test-')));
	const sandbox = {
		running: new Set(),
		env: {
			PATH: [path.join(root, 'bin'), path.dirname(process.execPath), process.env.PATH].join(path.delimiter),
			HOME: path.join(root, 'home'),
			XDG_CACHE_HOME: cacheHome,
			LANG: 'C.UTF-8',
			TZ: 'UTC',
			GIT_CONFIG_NOSYSTEM: '1',
			GIT_CEILING_DIRECTORIES: path.dirname(root),
		},
	};
	sandbox.folder = new Folder(sandbox, root).write({
		'home/.gitconfig': `[user]\n\tname = Tester\n\temail = tester@example.com\n[init]\n\tdefaultBranch = main\n\tdefaultRefFormat = ${refFormat}\n[protocol "file"]\n\tallow = always\n`,
	});
	fs.mkdirSync(path.join(root, 'bin'));
	fs.symlinkSync(cli, path.join(root, 'bin', 'git-ait'));
	t.teardown(() => {
		for (const child of sandbox.running) {
			try {
				process.kill(-child.pid, 'SIGKILL');
			} catch {}
		}

		fs.rmSync(root, {recursive: true, force: true, maxRetries: 5});
	});
	return sandbox.folder;
}

/** A repository on `main` with one commit. */
export async function createRepository(t, {files = {a: 'a\n', b: 'b\n'}, init = []} = {}) {
	const folder = createSandbox(t);
	await folder.git('init', '--quiet', ...init, 'repo');
	const repo = folder.at('repo').write(files);
	await repo.sh('git add -A; git commit -qm "First commit"');
	return repo;
}

/** For a test file that calls source modules, which start git with this process's own environment. */
export function enterSandbox(test) {
	const teardowns = [];
	const {sandbox} = createSandbox({teardown: teardown => teardowns.push(teardown)});
	for (const name of Object.keys(process.env).filter(name => /^(?:GIT_|AIT_|XDG_|EMAIL$)/u.test(name))) {
		delete process.env[name];
	}

	Object.assign(process.env, sandbox.env);
	test.after.always('remove the sandbox', teardowns[0]);
}
