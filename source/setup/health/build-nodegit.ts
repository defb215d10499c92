// Compiles nodegit in the installed copy of git-ait. No prebuilt binary is downloaded.
import {spawn} from 'node:child_process';
import {once} from 'node:events';
import fs from 'node:fs';
import {createRequire} from 'node:module';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import {createInterface} from 'node:readline';
import {Failure} from '../../system/failure.js';
import {canAccess, exists} from '../../system/files/read.js';
import {packageRoot} from '../../system/package-root.js';
import {findExecutable} from '../../system/process/executable.js';
import type {ShowProgress} from './finding.js';

/** How many files the pinned version compiles. It only scales the progress. */
const filesToCompile = 392;
const compiledFileLine = /^\s*(?:CC|CXX)\(target\)/u;
const linesShownOnFailure = 15;

/** The compiler needs up to a gigabyte for each job. */
const bytesPerJob = 1024 ** 3;

type Tool = {name: string; programs: Array<string | undefined>; debianPackage: string};

const tools = (): Tool[] => [
	{name: 'npm', programs: ['npm'], debianPackage: 'npm'},
	{name: 'a C++ compiler', programs: [process.env.CXX?.split(' ')[0], 'g++', 'c++'], debianPackage: 'g++'},
	{name: 'make', programs: [process.env.MAKE, 'make'], debianPackage: 'make'},
	{name: 'Python 3', programs: [process.env.PYTHON, 'python3', 'python'], debianPackage: 'python3'},
	{name: 'the Kerberos headers (krb5-config)', programs: ['krb5-config'], debianPackage: 'libkrb5-dev'},
];

function requireTools(): void {
	const isPresent = (program: string | undefined) => Boolean(program && findExecutable(program, packageRoot()));
	const missing = tools().filter(({programs}) => !programs.some(program => isPresent(program)));
	if (missing.length === 0) {
		return;
	}

	const packages = missing.map(({debianPackage}) => debianPackage).join(' ');
	const hint = process.platform === 'darwin'
		? 'Apple\'s command line tools have them: xcode-select --install'
		: `On Debian or Ubuntu: sudo apt install ${packages}`;
	throw new Failure(`this machine lacks ${missing.map(({name}) => name).join(', ')}.`, {hint});
}

function requireWritable(folder: string): void {
	if (!canAccess(folder, fs.constants.W_OK)) {
		throw new Failure(`you cannot write to ${folder}.`, {hint: 'Run it as the user who installed git-ait.'});
	}
}

/** Looks where Node would: in git-ait's own node_modules, then in those of a project that depends on it. */
function findNodegit(): string | undefined {
	const folders = createRequire(import.meta.url).resolve.paths('nodegit') ?? [];
	return folders
		.map(folder => path.join(folder, 'nodegit'))
		.find(folder => exists(path.join(folder, 'package.json')));
}

type NpmCall = {folder: string; environment?: Record<string, string>; onLine?: (line: string) => void};

async function runNpm(words: string[], {folder, environment, onLine}: NpmCall): Promise<void> {
	const npm = spawn('npm', [...words, `--prefix=${folder}`, '--global=false'], {
		cwd: folder,
		env: {...process.env, ...environment},
		stdio: ['ignore', 'pipe', 'pipe'],
	});
	const lines: string[] = [];
	for (const input of [npm.stdout, npm.stderr]) {
		createInterface({input}).on('line', line => {
			lines.push(line);
			onLine?.(line);
		});
	}

	await once(npm, 'close');
	if (npm.exitCode !== 0) {
		// The cause comes before node-gyp's long account of its own failure.
		const causes = lines.filter(line => /\berror\b|\*\*\*|ERR! (?:find|stack Error)/iu.test(line));
		const shown = causes.length > 0 ? causes.slice(0, linesShownOnFailure) : lines.slice(-linesShownOnFailure);
		throw new Failure(`npm ${words.slice(0, 2).join(' ')} failed in ${folder}.`, {hint: shown.join('\n')});
	}
}

/** Npm removes an optional package whose build failed, so the source may have to be fetched again. */
async function fetchSource(): Promise<string> {
	const root = packageRoot();
	requireWritable(root);
	const isClone = exists(path.join(root, 'source'));
	const flags = ['--no-save', '--ignore-scripts', '--include=optional', isClone ? '--include=dev' : '--omit=dev'];
	await runNpm(['install', ...flags, '--no-audit', '--no-fund'], {folder: root});
	const folder = findNodegit();
	if (folder === undefined) {
		throw new Failure(`npm did not install it for Node ${process.versions.node}.`);
	}

	return folder;
}

function buildEnvironment(): Record<string, string> {
	const jobs = Math.max(1, Math.min(os.availableParallelism(), Math.floor(os.totalmem() / bytesPerJob)));
	// Node's own headers, where it has them, spare node-gyp a download.
	const nodeFolder = path.resolve(process.execPath, '../..');
	const hasHeaders = exists(path.join(nodeFolder, 'include/node/node.h'));
	return {
		BUILD_ONLY: '1',
		JOBS: process.env.JOBS ?? String(jobs),
		...(hasHeaders ? {npm_config_nodedir: nodeFolder} : {}),
	};
}

export async function buildNodegit(showProgress: ShowProgress): Promise<void> {
	requireTools();
	let folder = findNodegit();
	if (folder === undefined) {
		showProgress('Fetching nodegit with npm…');
		folder = await fetchSource();
	}

	requireWritable(folder);
	showProgress('Preparing to compile nodegit…');
	let compiled = 0;
	await runNpm(['run', 'install'], {
		folder,
		environment: buildEnvironment(),
		onLine(line) {
			if (compiledFileLine.test(line)) {
				compiled++;
				showProgress(`Compiling nodegit: file ${compiled} of ${Math.max(compiled, filesToCompile)}`);
			}
		},
	});
}
