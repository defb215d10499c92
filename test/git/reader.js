import {Buffer} from 'node:buffer';
import process from 'node:process';
import test from 'ava';
import fc from 'fast-check';
import {gitReader} from '../../source/git/readers/git.js';
import {openNodegit} from '../../source/git/readers/nodegit.js';
import {parsePatch} from '../../source/git/patch/parse.js';
import {parseEngine, withFallback} from '../../source/git/readers/reader.js';
import {openRepository} from '../../source/git/repository.js';
import {engines, nodegitTest} from '../helpers/nodegit.js';
import {createRepository} from '../helpers/sandbox.js';

// These readers run in this process, where the machine's own git settings must not reach them.
Object.assign(process.env, {HOME: '/nonexistent', XDG_CONFIG_HOME: '/nonexistent', GIT_CONFIG_NOSYSTEM: '1'});

const absent = '1'.repeat(40);
const numbered = length => Array.from({length}, (_, index) => `line ${index}\n`).join('');

async function open(engine, repo) {
	const repository = await openRepository(repo.root);
	if (engine === 'git') {
		return gitReader(repository);
	}

	const {reader, reason} = await openNodegit(repository);
	if (!reader) {
		throw new Error(reason);
	}

	return engine === 'both' ? withFallback(reader, gitReader(repository)) : reader;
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
		const reader = await open(engine, repo);
		for (const script of ['true', 'git gc -q --prune=now']) {
			await repo.sh(script);
			t.like(await reader.commit(oid), {
				oid, tree, parents: [parent], author: {name: 'Tester', email: 'tester@example.com'}, message: 'Süß\n\nBody\n',
			});
			t.deepEqual(await reader.tree(folder), [{mode: '100644', name: 'é.bin', oid: blob}]);
			t.deepEqual(await reader.blob(blob), bytes);
			t.deepEqual(await reader.blob(empty), Buffer.alloc(0));
		}

		t.is(reader.engine, engine);
	});

	test(`${engine} gives nothing for an absent object or one of another type`, async t => {
		const repo = await createRepository(t);
		const head = await repo.head();
		const reader = await open(engine, repo);
		const answers = await Promise.all([reader.commit(absent), reader.tree(absent), reader.blob(absent), reader.blob(head), reader.tree(head)]);
		t.deepEqual(answers, Array.from({length: 5}));
		await t.throwsAsync(reader.diff(head, absent));
	});

	test(`${engine} reads notes, also those written after it opened`, async t => {
		const repo = await createRepository(t);
		const [first, second] = await change(repo, 'echo c > c');
		const reader = await open(engine, repo);
		t.is(await reader.note('refs/notes/ait', first), undefined);
		await repo.git('notes', '--ref=ait', 'add', '-m', 'ait: é', first);
		t.is(await reader.note('refs/notes/ait', first), 'ait: é\n');
		t.is(await reader.note('refs/notes/ait', second), undefined);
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
		const reader = await open(engine, repo);
		t.deepEqual(await reader.diff(from, await repo.head()), {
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
		t.deepEqual(await reader.diff(from, from), {files: [], isTruncated: false});
	});

	test(`${engine} gives back any file name`, async t => {
		const unit = fc.constantFrom(...'ab "\\\t\n\r\u001B\u007Fé漢😀', ' b', '@@');
		const names = [...new Set(fc.sample(fc.string({unit, minLength: 1}), {seed: 1, numRuns: 150}))];
		const repo = await createRepository(t);
		repo.write(Object.fromEntries(names.map((name, index) => [`x b/${name}`, `${index}\n`])));
		const reader = await open(engine, repo);
		const {files} = await reader.diff(...await change(repo, 'true'));
		t.deepEqual(files.map(({path}) => path).toSorted(), names.map(name => `x b/${name}`).toSorted());
	});

	test(`${engine} reads from a linked worktree with a sparse index`, async t => {
		const repo = await createRepository(t, {files: {'d/a': 'a\n', 'e/b': 'b\n'}});
		const range = await change(repo, 'echo c > e/b');
		await repo.sh('git worktree add -q --detach ../linked; cd ../linked; git sparse-checkout set --sparse-index d');
		const reader = await open(engine === 'git' ? 'git' : 'both', repo.at('../linked'));
		t.like(await reader.diff(...range), {files: [{path: 'e/b', lines: ['@@ -1 +1 @@', '-b', '+c']}]});
	});
}

test('git reads a SHA-256 repository, which nodegit declines', async t => {
	const repo = await createRepository(t, {init: ['--object-format=sha256']});
	const range = await change(repo, 'echo c > a');
	t.deepEqual(await openNodegit(await openRepository(repo.root)), {kind: 'unavailable', reason: 'it cannot read a sha256 repository'});
	const reader = await open('git', repo);
	const {tree} = await reader.commit(range[1]);
	t.like(await reader.tree(tree), [{name: 'a', oid: await repo.git('rev-parse', 'HEAD:a')}]);
	t.like(await reader.diff(...range), {files: [{path: 'a'}]});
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
	const reader = await open('both', repo.at('../partial'));
	t.like(await reader.diff(...range), {files: [{lines: ['@@ -1 +1 @@', '-a', '+c']}]});
	t.is(reader.engine, 'git');
	t.is(String(await reader.blob(blob)), 'b\n');
	t.like(await reader.commit(range[1]), {message: 'Change\n'});
	t.is(reader.engine, 'nodegit');
});

nodegitTest('git takes over a huge change, and cuts it at a whole line', async t => {
	const repo = await createRepository(t);
	const line = 'x'.repeat(999);
	repo.write({big: `${line}\n`.repeat(18_000)});
	const reader = await open('both', repo);
	const {files: [{lines}], isTruncated} = await reader.diff(...await change(repo, 'true'));
	t.deepEqual([isTruncated, reader.engine, lines.at(-1)], [true, 'git', `+${line}`]);
});

test('no line in a hunk is taken for a header', t => {
	const line = fc.tuple(fc.constantFrom(' ', '+', '-'), fc.constantFrom('diff --git a/x b/x', '-- a/x', '++ b/x', 'rename to y', '@@ -1 +1 @@', '', '\r')).map(parts => parts.join(''));
	fc.assert(fc.property(fc.array(line), body => {
		const lines = ['@@ -1 +1 @@', ...body];
		t.deepEqual(parsePatch(['diff --git a/f b/f', '--- a/f', '+++ b/f', ...lines, ''].join('\n')), [file('f', 'modified', lines)]);
	}), {seed: 1});
});

test('AIT_READER takes only the two engines', t => {
	t.deepEqual(['git', 'nodegit', '', undefined].map(name => parseEngine(name)), ['git', 'nodegit', undefined, undefined]);
	t.throws(() => parseEngine('svn'), {message: 'AIT_READER takes git or nodegit, not "svn".'});
});
