import {Buffer} from 'node:buffer';
import test from 'ava';
import fc from 'fast-check';
import {readCommit, readCommits, readObjects} from '../../source/git/objects/cat-file.js';
import {writeTreeQuickly} from '../../source/git/commands/index-file.js';
import {ObjectBatch} from '../../source/git/objects/batch.js';
import {parseTree} from '../../source/git/objects/formats.js';
import {openRepository} from '../../source/git/repository.js';
import {encodeText} from '../../source/system/text/bytes.js';
import {createRepository, enterSandbox} from '../helpers/sandbox.js';

enterSandbox(test);

const name = fc.string({unit: fc.constantFrom(...'ab-0 \n\té🙂\uFFFD', '\uDCFF'), minLength: 1, maxLength: 3});
const types = new Map([['100644', 'blob'], ['100755', 'blob'], ['120000', 'blob'], ['040000', 'tree'], ['160000', 'commit']]);
const byName = entries => Object.fromEntries(entries.map(entry => [entry.name, entry]));

for (const format of ['sha1', 'sha256']) {
	test(`blobs, trees and commits are those that git makes (${format})`, async t => {
		const repo = await createRepository(t, {init: [`--object-format=${format}`]});
		const repository = await openRepository(repo.root);
		const batch = new ObjectBatch(repository);
		const head = await readCommit(repository, 'HEAD');
		// Around each size at which a pack entry's header grows.
		const contents = [0, 15, 16, 2047, 2048, 262_143, 262_144].map(size => Buffer.alloc(size, 'x\n\0'));
		const blobs = contents.map(content => batch.blob(content));
		const targets = {blob: blobs[1], tree: head.tree, commit: head.oid};
		const entry = fc.record({name, mode: fc.constantFrom(...types.keys())}).map(({name, mode}) => ({mode, name, oid: targets[types.get(mode)]}));
		const trees = fc.sample(fc.uniqueArray(entry, {selector: ({name}) => name, minLength: 1, size: 'medium'}), {seed: 1, numRuns: 60});
		const treeIds = trees.map(entries => batch.tree(entries));
		const author = {name: 'Zoë', email: 'z@example.com', date: '1700000000 -0330'};
		const messages = fc.sample(fc.string({unit: fc.constantFrom('a', '\n', 'é', 'parent x', 'encoding latin1', '$&')}), {seed: 1, numRuns: 10});
		const drafts = messages.map(message => ({
			tree: head.tree, parents: [head.oid], author, committer: author, message: `${message}\n`,
		}));
		const commitIds = drafts.map(draft => batch.commit(draft));
		await batch.write();

		const input = encodeText(trees.map(entries => `${entries.map(({mode, oid, name}) => `${mode} ${types.get(mode)} ${oid}\t${name}\0`).join('')}\0`).join(''));
		t.deepEqual(await readCommits(repository, commitIds), drafts.map((draft, index) => ({...draft, oid: commitIds[index]})));
		const stored = await readObjects(repository, treeIds);
		t.deepEqual(stored.map(({oid, content}) => byName(parseTree(oid, content))), trees.map(entries => byName(entries)));
		t.is(await repo.must('git', ['mktree', '-z', '--batch'], {input}), treeIds.join('\n'));
		const env = Object.fromEntries(['AUTHOR', 'COMMITTER'].flatMap(role => Object.entries(author).map(([key, value]) => [`GIT_${role}_${key.toUpperCase()}`, value])));
		t.deepEqual(await Promise.all(drafts.map(async ({message}) => repo.must('git', ['commit-tree', '-p', head.oid, head.tree], {input: message, env}))), commitIds);

		const read = await readObjects(repository, ['HEAD:absent', ...blobs, blobs[1]], 262_143);
		t.deepEqual(read.map(object => object?.content), [undefined, ...contents.slice(0, -1), undefined, contents[1]]);
		await t.notThrowsAsync(repo.git('fsck', '--strict'));
	});
}

test('a commit in another encoding is read as text', async t => {
	const repo = await createRepository(t);
	await repo.must('git', ['-c', 'i18n.commitEncoding=ISO-8859-1', 'commit', '--allow-empty', '-F-'], {input: Buffer.from('café\n', 'latin1')});
	t.like(await readCommit(repo, 'HEAD'), {message: 'café\n', author: {name: 'Tester'}});
});

test('a tree is written without dating the index ahead, which would hide an edit in the second of a checkout', async t => {
	const repo = await createRepository(t);
	const indexTime = async () => repo.sh('date -r .git/index +%s');
	await repo.sh('echo c >c; git add c; touch -t 202001020304 .git/index');
	const before = await indexTime();
	const tree = await writeTreeQuickly({root: repo.root, gitDirectory: repo.path('.git'), indexFile: repo.path('.git/index')});
	t.is(await indexTime(), before);
	t.is(await repo.git('ls-tree', '--name-only', tree), 'a\nb\nc');
});
