import test from 'ava';
import {findProgram} from '../helpers/programs.js';
import {createRepository} from '../helpers/sandbox.js';

const files = {a: 'a\n', 'd/x': 'x\n', 'e/y': 'y\n'};

for (const [name, prepare, hasAll = true] of [
	['a sparse checkout', 'git sparse-checkout set --no-cone /a /d/', false],
	['a sparse index', 'git sparse-checkout set --cone --sparse-index d', false],
	['a partial clone', 'git config uploadpack.allowFilter true; cd ..; mv repo origin; git clone -q --filter=blob:none --sparse file://$PWD/origin repo; git -C repo sparse-checkout set d', false],
	['worktreeConfig, index v4 and a split index', 'git config extensions.worktreeConfig true; git config index.version 4; git config core.splitIndex true; git update-index --index-version 4 --split-index'],
]) {
	test(`run, apply and run again with ${name}`, async t => {
		const repo = await createRepository(t, {files});
		await repo.sh(prepare);
		const config = repo.read('.git/config');
		const isSame = `test ${hasAll ? '' : '!'} -e e/y`;
		const attempt = await repo.run(`${isSame}; echo 1 >>a; git commit -qam one; echo 2 >>d/x; mkdir far; echo 3 >far/z`);
		t.deepEqual(attempt.files.map(({path}) => path), ['a', 'd/x', 'far/z']);
		t.like(await repo.json('apply', attempt.id), {status: 'applied', workspace: null});
		t.is(await repo.sh(`${isSame}; git status -s; cat d/x; git show HEAD:far/z HEAD:e/y`), 'x\n2\n3\ny');

		const next = await repo.write({a: 'dirty\n'}).run(`${isSame}; grep dirty a; rm d/x`, '--dirty');
		t.deepEqual(next.files.map(({path, status}) => `${status} ${path}`), ['deleted d/x']);
		t.is(repo.read('.git/config'), config);
	});
}

const withLfs = findProgram('git-lfs') ? test : test.skip;

withLfs('Git LFS files are whole in workspaces and pointers in commits', async t => {
	const repo = await createRepository(t, {files: {'.aitrc': 'workspace: {maxFileSize: 1 KB}'}});
	await repo.sh('git lfs install; git lfs track "*.bin"; echo old >old.bin; git add -A; git commit -qm lfs');
	const attempt = await repo.run('grep -x old old.bin; echo changed >old.bin; seq 2000 >big.bin');
	t.regex(await repo.git('show', `${attempt.head}:big.bin`), /^version https:/u);
	await repo.json('discard', attempt.id);
	await repo.run('grep -x old old.bin; test ! -e big.bin');
	await repo.json('recover', attempt.id);
	await repo.json('apply', attempt.id);
	t.is(await repo.sh('git status -s; cat old.bin; tail -n 1 big.bin'), 'changed\n2000');
});
