import test from 'ava';
import fc from 'fast-check';
import {readNote, reviseNotes} from '../../source/git/commands/notes.js';
import {openRepository} from '../../source/git/repository.js';
import {createRepository, enterSandbox} from '../helpers/sandbox.js';

enterSandbox(test);

const ref = 'refs/notes/ait';

async function withCommits(t, init) {
	const repo = await createRepository(t, {init});
	const commits = await repo.sh('for i in 1 2 3 4 5 6; do git commit-tree -m $i HEAD^{tree}; done');
	return {repo, repository: await openRepository(repo.root), commits: commits.split('\n')};
}

test('writers at once lose no note, and git reads them all', async t => {
	const {repo, repository, commits} = await withCommits(t, ['--object-format=sha256']);
	await Promise.all(commits.map(async (commit, index) => reviseNotes(repository, ref, [commit, await repo.head()], (_, text) => `${text}${index}\n`)));
	const common = await repo.git('notes', '--ref=ait', 'show');
	t.is(common.split('\n').toSorted().join(''), '012345');
	t.deepEqual(await Promise.all(commits.map(async commit => repo.git('notes', '--ref=ait', 'show', commit))), [...'012345']);

	const tip = await repo.git('rev-parse', ref);
	await reviseNotes(repository, ref, commits, (_, text) => text);
	t.is(await repo.git('rev-parse', ref), tip);
});

test('a note is revised in place at any fan-out, and its bytes are kept', async t => {
	const {repo, repository, commits} = await withCommits(t);
	const depths = fc.array(fc.constantFrom(undefined, 0, 1, 2, 3, 4, 7, 19), {minLength: 6, maxLength: 6});
	await fc.assert(fc.asyncProperty(depths, async depths => {
		const paths = commits.flatMap((commit, index) => depths[index] === undefined ? [] : [commit.replace(new RegExp(`^(..){${depths[index]}}`, 'u'), start => start.replaceAll(/../gu, '$&/'))]);
		await repo.sh(String.raw`blob=$(printf 'old\377\n' | git hash-object -w --stdin); git read-tree --empty
			printf "100644 $blob\t%s\n" readme ${paths.join(' ')} | git update-index --index-info
			git update-ref ${ref} $(git commit-tree -m Notes $(git write-tree))`);
		await reviseNotes(repository, ref, commits, (_, text) => `${text}new\n`);
		const expected = depths.map(depth => depth === undefined ? 'new\n' : 'old\uDCFF\nnew\n');
		t.deepEqual(await Promise.all(commits.map(async commit => readNote(repository, ref, commit))), expected);
		t.is(await repo.sh(`for commit in ${commits.join(' ')}; do git notes --ref=ait show $commit; done`), expected.join('').toWellFormed().trimEnd());
		t.is(await repo.sh(`git ls-tree -r ${ref} | grep -c .`), '7');
	}), {seed: 1, numRuns: 6});
});
