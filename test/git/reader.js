import {Buffer} from 'node:buffer';
import process from 'node:process';
import test from 'ava';
import fc from 'fast-check';
import {readNote} from '../../source/git/commands/notes.js';
import {readCommit, readObjectsFrom} from '../../source/git/objects/cat-file.js';
import {parseTree} from '../../source/git/objects/formats.js';
import {gitReader} from '../../source/git/readers/git.js';
import {openNodegit} from '../../source/git/readers/nodegit.js';
import {parseEngine, withFallback} from '../../source/git/readers/reader.js';
import {openRepository} from '../../source/git/repository.js';
import {engines, nodegitTest} from '../helpers/nodegit.js';
import {createRepository} from '../helpers/sandbox.js';

// These readers run in this process, where the machine's own git settings must not reach them.
Object.assign(process.env, {HOME: '/nonexistent', XDG_CONFIG_HOME: '/nonexistent', GIT_CONFIG_NOSYSTEM: '1'});

const absent = '1'.repeat(40);
const numbered = length => Array.from({length}, (_, index) => `line ${index}\n`).join('');

const noGit = {
	engine: 'git',
	objects: names => Promise.reject(new Error(`Git was asked for ${names}`)),
	diff: () => Promise.reject(new Error('Git was asked for a diff')),
};

/** `engine` is `git`, `nodegit` alone, or `both`. Whatever reads objects of the `repository` then goes through it. */
async function open(engine, repo) {
	const repository = await openRepository(repo.root);
	let reader = gitReader(repository);
	if (engine !== 'git') {
		const opened = await openNodegit(repository);
		if (!opened.reader) {
			throw new Error(opened.reason);
		}

		reader = withFallback(opened.reader, engine === 'both' ? reader : noGit);
	}

	readObjectsFrom(repository, reader.objects);
	return {reader, repository};
}

async function contentOf(reader, name) {
	const [object] = await reader.objects([name], Number.POSITIVE_INFINITY);
	return object.content;
}

/** A diff with each file's hunks as the lines that git prints. */
async function diffOf(reader, from, to) {
	const {files, isTruncated} = await reader.diff(from, to);
	const flatten = ({hunks, additions, deletions, changeHeaders, ...rest}) => ({...rest, lines: hunks.flatMap(hunk => [hunk.range + hunk.heading, ...hunk.rows])});
	return {files: files.map(file => flatten(file)), isTruncated};
}

async function change(repo, script) {
	const from = await repo.head();
	await repo.sh(`${script}\ngit add -A; git commit -qm Change`);
	return [from, await repo.head()];
}

const file = (path, status, lines, more) => ({
	path, status, isBinary: false, lines, ...more,
});

for (const [engine, test] of engines) {
	test(`${engine} reads commits, trees and blobs, loose or packed`, async t => {
		const bytes = Buffer.from([0, 255, 10, 128]);
		const repo = await createRepository(t);
		const parent = await repo.head();
		const oid = await repo.commit({'d/é.bin': bytes, empty: ''}, 'Süß\n\nBody');
		const [tree, folder, blob, empty] = await Promise.all(['', 'd', 'd/é.bin', 'empty'].map(async path => repo.git('rev-parse', `HEAD:${path}`)));
		const {reader, repository} = await open(engine, repo);
		for (const script of ['true', 'git gc -q --prune=now']) {
			await repo.sh(script);
			t.like(await readCommit(repository, oid), {
				oid, tree, parents: [parent], author: {name: 'Tester', email: 'tester@example.com'}, message: 'Süß\n\nBody\n',
			});
			t.deepEqual(parseTree(folder, await contentOf(reader, folder)), [{mode: '100644', name: 'é.bin', oid: blob}]);
			t.deepEqual(await contentOf(reader, blob), bytes);
			t.deepEqual(await contentOf(reader, empty), Buffer.alloc(0));
		}

		t.is(reader.engine, engine);
	});

	test(`${engine} gives nothing for an absent object or one of another type`, async t => {
		const repo = await createRepository(t);
		const head = await repo.head();
		const {reader, repository} = await open(engine === 'git' ? 'git' : 'both', repo);
		const answers = await reader.objects([absent, `${absent}^{tree}`, `${absent}:a`, `${head}:a^{commit}`, `${head}^{tree}^{commit}`], 100);
		t.deepEqual(answers, Array.from({length: 5}));
		await t.throwsAsync(readCommit(repository, `${head}:a`), {message: /is not in this repository/u});
		await t.throwsAsync(reader.diff(head, absent));
	});

	test(`${engine} reads notes, also those written after it opened`, async t => {
		const repo = await createRepository(t);
		const [first, second] = await change(repo, 'echo c > c');
		const {repository} = await open(engine, repo);
		t.is(await readNote(repository, 'refs/notes/ait', first), undefined);
		await repo.git('notes', '--ref=ait', 'add', '-m', 'ait: é', first);
		t.is(await readNote(repository, 'refs/notes/ait', first), 'ait: é\n');
		t.is(await readNote(repository, 'refs/notes/ait', second), undefined);
	});

	test(`${engine} reads every kind of change, whatever the diff settings`, async t => {
		const repo = await createRepository(t, {
			files: {
				edit: '-- a\n\nz\n', gone: 'gone\n', link: 'was a file\n', old: numbered(20), tool: 'tool\n',
			},
		});
		const [from] = await change(repo, String.raw`
			git config diff.noprefix true; git config diff.context 0; git config diff.renames false; git config diff.suppressBlankEmpty true
			printf '++ b\n\nz' > edit; rm gone link; ln -s edit link; mv old 'new é'; chmod +x tool; printf '\0\1' > bin; : > empty`);
		await repo.sh(`git update-index --add --cacheinfo 160000,${absent},sub; git commit -qm Sub`);
		const {reader} = await open(engine, repo);
		t.deepEqual(await diffOf(reader, from, await repo.head()), {
			isTruncated: false,
			files: [
				file('bin', 'added', [], {isBinary: true}),
				file('edit', 'modified', ['@@ -1,3 +1,3 @@', '--- a', '+++ b', ' ', '-z', '+z', String.raw`\ No newline at end of file`]),
				file('empty', 'added', []),
				file('gone', 'deleted', ['@@ -1 +0,0 @@', '-gone']),
				file('link', 'deleted', ['@@ -1 +0,0 @@', '-was a file']),
				file('link', 'added', ['@@ -0,0 +1 @@', '+edit', String.raw`\ No newline at end of file`]),
				file('new é', 'renamed', [], {previousPath: 'old'}),
				file('sub', 'added', ['@@ -0,0 +1 @@', `+Subproject commit ${absent}`]),
				file('tool', 'modified', [], {previousMode: '100644', mode: '100755'}),
			],
		});
		t.deepEqual(await diffOf(reader, from, from), {files: [], isTruncated: false});
	});

	test(`${engine} gives back any file name`, async t => {
		const unit = fc.constantFrom(...'ab "\\\t\n\r\u001B\u007Fé漢😀', ' b', '@@');
		const names = [...new Set(fc.sample(fc.string({unit, minLength: 1}), {seed: 1, numRuns: 150}))];
		const repo = await createRepository(t);
		repo.write(Object.fromEntries(names.map((name, index) => [`x b/${name}`, `${index}\n`])));
		const {reader} = await open(engine, repo);
		const {files} = await diffOf(reader, ...await change(repo, 'true'));
		t.deepEqual(files.map(({path}) => path).toSorted(), names.map(name => `x b/${name}`).toSorted());
	});

	test(`${engine} reads from a linked worktree with a sparse index`, async t => {
		const repo = await createRepository(t, {files: {'d/a': 'a\n', 'e/b': 'b\n'}});
		const range = await change(repo, 'echo c > e/b');
		await repo.sh('git worktree add -q --detach ../linked; cd ../linked; git sparse-checkout set --sparse-index d');
		const {reader} = await open(engine === 'git' ? 'git' : 'both', repo.at('../linked'));
		t.like(await diffOf(reader, ...range), {files: [{path: 'e/b', lines: ['@@ -1 +1 @@', '-b', '+c']}]});
	});
}

nodegitTest('nodegit alone gives the answers that git does, for each form of name and each limit', async t => {
	const repo = await createRepository(t, {files: {'d/é f': 'text\n', empty: '', large: numbered(100)}});
	const [from, head] = await change(repo, 'echo c > c');
	const tree = await repo.git('rev-parse', 'HEAD^{tree}');
	const endings = ['', '^{tree}', ':', ':d', ':d/é f', ':empty', ':large', ':none', ':empty/none'];
	const names = [head, tree, 'HEAD', 'refs/heads/main', 'refs/heads/none'].flatMap(start => endings.map(ending => start + ending));
	names.push('HEAD^{commit}', `${head}^{commit}`);
	const {reader: git} = await open('git', repo);
	const {reader: nodegit} = await open('nodegit', repo);
	for (const script of ['true', 'git commit -q --allow-empty -m Later; git gc -q --prune=now']) {
		await repo.sh(script);
		for (const maxSize of [0, 5, 300, Number.POSITIVE_INFINITY]) {
			t.deepEqual(await nodegit.objects(names, maxSize), await git.objects(names, maxSize));
		}
	}

	t.deepEqual(await diffOf(nodegit, from, tree), await diffOf(git, from, tree));
});

test('git reads a SHA-256 repository, which nodegit declines', async t => {
	const repo = await createRepository(t, {init: ['--object-format=sha256']});
	const range = await change(repo, 'echo c > a');
	t.deepEqual(await openNodegit(await openRepository(repo.root)), {kind: 'unavailable', reason: 'it cannot read a sha256 repository'});
	const {reader, repository} = await open('git', repo);
	const {tree} = await readCommit(repository, range[1]);
	t.like(parseTree(tree, await contentOf(reader, tree)), [{name: 'a', oid: await repo.git('rev-parse', 'HEAD:a')}]);
	t.like(await diffOf(reader, ...range), {files: [{path: 'a'}]});
});

nodegitTest('nodegit declines a repository with an extension that it does not know', async t => {
	const repo = await createRepository(t);
	await repo.sh('git config core.repositoryFormatVersion 1; git config extensions.noop-v1 true');
	const {kind, reason} = await openNodegit(await openRepository(repo.root));
	t.is(kind, 'unavailable');
	t.regex(reason, /extension/u);
});

nodegitTest('git takes over for the objects that a partial clone lacks', async t => {
	const repo = await createRepository(t);
	const blob = await repo.git('rev-parse', 'HEAD:b');
	const range = await change(repo, 'echo c > a');
	await repo.sh('git config uploadpack.allowFilter true; git clone -q --no-checkout --filter=blob:none "file://$PWD" ../partial');
	const {reader, repository} = await open('both', repo.at('../partial'));
	t.like(await diffOf(reader, ...range), {files: [{lines: ['@@ -1 +1 @@', '-a', '+c']}]});
	t.is(reader.engine, 'git');
	t.is(String(await contentOf(reader, blob)), 'b\n');
	t.like(await readCommit(repository, range[1]), {message: 'Change\n'});
	t.is(reader.engine, 'nodegit');
});

nodegitTest('git takes over a huge change, and cuts it at a whole line', async t => {
	const repo = await createRepository(t);
	const line = 'x'.repeat(999);
	repo.write({big: `${line}\n`.repeat(18_000)});
	const {reader} = await open('both', repo);
	const {files: [{lines}], isTruncated} = await diffOf(reader, ...await change(repo, 'true'));
	t.deepEqual([isTruncated, reader.engine, lines.at(-1)], [true, 'git', `+${line}`]);
});

test('AIT_READER takes only the two engines', t => {
	t.deepEqual(['git', 'nodegit', '', undefined].map(name => parseEngine(name)), ['git', 'nodegit', undefined, undefined]);
	t.throws(() => parseEngine('svn'), {message: 'AIT_READER takes git or nodegit, not "svn".'});
});
