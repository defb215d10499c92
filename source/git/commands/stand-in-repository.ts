// Turns a throw-away worktree into a repository of its own for a while. Worktrees share their branches, so in one a
// program could see HEAD on a branch only if it could also move that branch. The stand-in reads the real repository's
// objects and settings, and has copies of its refs. A commit, stash, tag or gc in it changes nothing outside.
import fs from 'node:fs';
import path from 'node:path';
import {ifPossible} from '../../system/failure.js';
import {exists, listDirectory, readText} from '../../system/files/read.js';
import {makeDirectory, remove} from '../../system/files/write.js';
import {encodeText} from '../../system/text/bytes.js';
import type {Checkout, Repository} from '../repository.js';
import {
	gitFields, gitLines, joinLines, runGit,
} from '../run.js';
import {isEnabled} from './config.js';
import {link} from './worktree.js';

/** In the stand-in's git folder. It names the git folder of the worktree that is to come back. */
const worktreeNote = 'ait-worktree';

/** Git's own state in a git folder, and ours. The rest belongs to tools, such as git-crypt or Git LFS. */
const ownFolders = new Set([
	'objects', 'refs', 'reftable', 'logs', 'worktrees', 'modules', 'rr-cache', 'sequencer', 'ait',
]);
const ownEntries = /^(?:[A-Z_]+$|(?:config|index|sharedindex|packed-refs|gc)(?:$|\.)|rebase-|ait-)|\.lock$/u;

/** Hook managers rewrite what is in these, so they are copied and not linked. */
const copiedFolders = new Set(['hooks', 'info']);

function writeFile({gitDirectory}: Checkout, name: string, content: string): void {
	const file = path.join(gitDirectory, name);
	makeDirectory(path.dirname(file));
	fs.writeFileSync(file, encodeText(content));
}

function bringToolFiles({commonDirectory}: Repository, {gitDirectory}: Checkout): void {
	const names = listDirectory(commonDirectory).filter(name => !ownFolders.has(name) && !ownEntries.test(name));
	for (const name of names) {
		const from = path.join(commonDirectory, name);
		const to = path.join(gitDirectory, name);
		const stats = ifPossible(() => fs.statSync(from));
		if (stats?.isFile()) {
			// It may be another user's, or gone by now.
			ifPossible(() => {
				fs.copyFileSync(from, to);
			});
		} else if (stats?.isDirectory() && copiedFolders.has(name)) {
			fs.cpSync(fs.realpathSync(from), to, {recursive: true, preserveTimestamps: true});
		} else if (stats?.isDirectory()) {
			fs.symlinkSync(from, to);
		}
	}
}

/** The files that a checkout includes because of where its git folder is. The stand-in's is somewhere else. */
async function includedByLocation(checkout: Checkout): Promise<string[]> {
	const options = {asUser: true, needsNoTerminal: true};
	// Each setting comes after its origin. An include that applies is followed by the settings of that file.
	const fields = await gitFields(checkout, ['config', '--list', '--show-origin', '-z'], options);
	return fields.flatMap((field, index) => {
		const wanted = /^includeif\.gitdir[^\n]*\.path\n(.+)/su.exec(field)?.[1];
		const next = /^file:(.+)/su.exec(fields[index + 1] ?? '')?.[1];
		const isIncluded = wanted && next && next !== fields[index - 1]?.slice('file:'.length)
			&& path.basename(next) === path.basename(wanted);
		return isIncluded ? [path.resolve(checkout.root, next)] : [];
	});
}

const quoted = (value: string) => `"${value.replaceAll(/["\\]/gu, String.raw`\$&`)}"`;

/** Git reads the repository's format from this file alone, whatever the included ones say. */
async function describeSettings(repository: Repository, checkout: Checkout): Promise<string> {
	const {commonDirectory, config, objectFormat} = repository;
	const hasOwnSettings = isEnabled(config, 'extensions.worktreeConfig');
	const included = [
		...await includedByLocation(checkout),
		path.join(commonDirectory, 'config'),
		...hasOwnSettings ? [path.join(checkout.gitDirectory, 'config.worktree')] : [],
	];
	const lfsFolder = path.resolve(commonDirectory, config.get('lfs.storage') ?? 'lfs');
	return joinLines([
		...included.map(file => `[include] path = ${quoted(file)}`),
		'[core] repositoryFormatVersion = 1',
		`[extensions] objectFormat = ${objectFormat}`,
		'[core] bare = false',
		// Our own calls have to read the index that a hook leaves, and no daemon may outlive the folder.
		'[core] splitIndex = false',
		'[core] fsmonitor = false',
		'[gc] auto = 0',
		'[maintenance] auto = false',
		// A large file that is staged here has to outlive the stand-in.
		`[lfs] storage = ${quoted(lfsFolder)}`,
	]);
}

async function copyRefs(repository: Repository, standIn: Checkout): Promise<void> {
	const format = '--format=%(objectname) %(refname) %(symref)';
	const lines = await gitLines(repository, ['for-each-ref', format, 'refs/heads', 'refs/remotes', 'refs/tags']);
	const packed: string[] = [];
	for (const [oid, name = '', target] of lines.map(line => line.split(' '))) {
		if (target) {
			writeFile(standIn, name, `ref: ${target}\n`);
		} else {
			packed.push(`${oid} ${name}`);
		}
	}

	makeDirectory(path.join(standIn.gitDirectory, 'refs'));
	writeFile(standIn, 'packed-refs', joinLines(packed));
}

function copySparsePatterns(worktree: Checkout, standIn: Checkout): void {
	const patterns = readText(path.join(worktree.gitDirectory, 'info', 'sparse-checkout'));
	if (patterns !== undefined) {
		writeFile(standIn, 'info/sparse-checkout', patterns);
	}
}

/** Makes a worktree one again, if a stand-in is in its place. A killed command leaves one there. */
export function removeStandIn(worktree: Checkout): void {
	const gitDirectory = path.join(worktree.root, '.git');
	if (readText(path.join(gitDirectory, worktreeNote)) === worktree.gitDirectory) {
		remove(gitDirectory);
		link(worktree);
	}
}

/** Gives `worktree` a `.git` folder that has the settings of `checkout`. Its HEAD is for `setStandInHead` to set. */
export async function withStandIn<T>(
	repository: Repository,
	{worktree, checkout}: {worktree: Checkout; checkout: Checkout},
	work: (standIn: Checkout) => Promise<T>,
): Promise<T> {
	const standIn = {root: worktree.root, gitDirectory: path.join(worktree.root, '.git')};
	remove(standIn.gitDirectory);
	writeFile(standIn, worktreeNote, worktree.gitDirectory);
	try {
		writeFile(standIn, 'objects/info/alternates', `${path.join(repository.commonDirectory, 'objects')}\n`);
		writeFile(standIn, 'config', await describeSettings(repository, checkout));
		bringToolFiles(repository, standIn);
		copySparsePatterns(worktree, standIn);
		await copyRefs(repository, standIn);
		return await work(standIn);
	} finally {
		remove(standIn.gitDirectory);
		if (exists(worktree.root)) {
			link(worktree);
		}
	}
}

/** Puts the stand-in on its own copy of a branch, at `commit`. A `ref` of `HEAD` detaches it. */
export function setStandInHead(standIn: Checkout, ref: string, commit: string): void {
	if (ref !== 'HEAD') {
		writeFile(standIn, 'HEAD', `ref: ${ref}\n`);
	}

	writeFile(standIn, ref, `${commit}\n`);
}

/** Copies what a tree needs into the real repository, which has all of the tree `known`. */
export async function keepTree(
	repository: Repository,
	standIn: Checkout,
	{tree, known}: {tree: string; known: string},
): Promise<void> {
	if (tree !== known) {
		const input = joinLines([tree, `^${known}`]);
		const {stdout} = await runGit(standIn, ['pack-objects', '--revs', '--local', '--stdout', '--quiet'], {input});
		await runGit(repository, ['unpack-objects', '-q'], {input: stdout});
	}
}
