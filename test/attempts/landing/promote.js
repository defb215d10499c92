import test from 'ava';
import {createRepository} from '../../helpers/sandbox.js';

test('makes a new branch with no upstream, or adds to one, and leaves the checkout alone', async t => {
	const repo = await createRepository(t);
	await repo.withOrigin();
	await repo.sh('git config branch.autoSetupMerge always; git switch -qc release; echo r >r; git add r; git commit -qm Release; git switch -q main; echo mine >>a');
	const attempt = await repo.run('echo agent >>a', '--base', 'origin/main');
	const [before, config] = [await repo.state(), repo.read('.git/config')];

	t.like(await repo.json('promote', 'latest', '--to', 'fix/expiry'), {status: 'applied', landing: {branch: 'fix/expiry'}});
	await repo.must('git', ['ait', 'attempt', 'promote', attempt.shortId, '--to', 'release']);

	t.is(await repo.git('rev-parse', 'fix/expiry'), attempt.head);
	t.is(await repo.git('diff', '--name-only', 'main', 'release'), 'a\nr');
	t.like(await repo.json('why', 'release'), {attempts: [{id: attempt.id}]});
	t.deepEqual(await repo.state(), before);
	t.is(repo.read('.git/config'), config);
});

test('a branch that is checked out in another worktree is treated as that checkout', async t => {
	const repo = await createRepository(t);
	await repo.git('worktree', 'add', '--quiet', '-b', 'side', '../side');
	const side = repo.at('../side').write({a: 'theirs\n', b: 'unrelated\n'});
	await repo.run('echo agent >>a');

	const {exitCode, stderr} = await repo.ait('promote', '--to', 'side');
	t.is(exitCode, 1);
	t.true(stderr.includes(`uncommitted files in ${side.root}:\n  a\n`));

	await side.git('checkout', 'a');
	await repo.json('promote', '--to', 'side');
	t.is(side.read('a'), 'a\nagent\n');
	t.is(await side.git('status', '--porcelain'), ' M b');
	t.is(repo.read('a'), 'a\n');

	await repo.json('undo');
	t.is(side.read('a'), 'a\n');
	t.is(await side.git('status', '--porcelain'), ' M b');

	await side.sh('git commit -qam Side; ! git rebase -q --exec false main');
	const rebasing = await repo.ait('promote', '--to', 'side');
	t.regex(rebasing.stderr, /a git rebase is in progress in .*side/u);
});

test('a name that cannot be a branch is refused, and nothing is left half done', async t => {
	const repo = await createRepository(t);
	const attempt = await repo.run('echo agent >>a');

	for (const name of ['a b', '-x', 'x..y', '@{-1}', 'HEAD', '', 'x\ndelete refs/heads/main']) {
		const {exitCode, stderr} = await repo.ait('promote', `--to=${name}`);
		t.is(exitCode, 2, `for ${name}`);
		t.regex(stderr, /^git ait: ".*" is not a valid branch name\.\n$/u);
	}

	const {exitCode, stderr} = await repo.ait('promote', '--to', 'main/below');
	t.is(exitCode, 1);
	t.regex(stderr, /'refs\/heads\/main' exists[^]*Nothing was changed/u);
	t.deepEqual(await repo.refs('refs/heads'), ['refs/heads/main']);
	t.deepEqual(await repo.refs('refs/ait-local/pending'), []);
	t.like(await repo.json('show'), {status: 'succeeded', workspace: attempt.workspace});
});

test('a new branch is made even if the attempt\'s commits come to nothing', async t => {
	const repo = await createRepository(t);
	const attempt = await repo.run('git commit -q --allow-empty -m Empty');

	await repo.json('promote', '--to', 'empty');

	t.is(await repo.git('rev-parse', 'empty'), attempt.head);
});
