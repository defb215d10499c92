import test from 'ava';
import {withGitShim} from '../../helpers/faults.js';
import {createRepository} from '../../helpers/sandbox.js';

/** Runs `git ait`, and kills it when it starts the git command that `pattern` matches: before that, or just after. */
async function killAt(repo, pattern, when, ...arguments_) {
	const {signal} = await withGitShim(repo, `case "$*" in ${pattern}) ${when === 'after' ? '"$git" "$@"' : ':'}; kill -9 "$PRODUCT"; exit 1;; esac`, arguments_);
	return signal;
}

async function prepare(t) {
	const repo = await createRepository(t, {files: {a: 'a\n', b: 'b\n', 'old/gone': 'g\n'}});
	await repo.run('echo agent >>a; rm -r old; mkdir deep; echo n >deep/new');
	await repo.sh('echo mine >>b; git add b');
	return {repo, before: await repo.state()};
}

test('an apply killed before the branch moved is taken back by the next command', async t => {
	const {repo, before} = await prepare(t);

	t.is(await killAt(repo, '*"ait: apply"*', 'before', 'apply'), 'SIGKILL');
	t.true(repo.has('deep/new'));

	const {stderr} = await repo.ait('list');
	t.regex(stderr, /The apply of \w{8} had been cut off, and was taken back\.\n/u);
	t.deepEqual(await repo.state(), before);
	t.false(repo.has('deep'));
	t.like(await repo.json('apply'), {status: 'applied'});
});

test('an apply or undo killed after the branch moved is finished by the next command', async t => {
	const {repo, before} = await prepare(t);

	t.is(await killAt(repo, '*"ait: apply"*', 'after', 'apply'), 'SIGKILL');
	t.like(await repo.json('why'), {attempts: [{status: 'applied'}]});
	t.regex(await repo.git('notes', '--ref=ait', 'show'), /^ait: /u);

	t.is(await killAt(repo, '*"ait: undo"*', 'after', 'undo'), 'SIGKILL');
	t.like(await repo.json('show'), {status: 'succeeded'});
	t.deepEqual(await repo.state(), before);
});

test('taking back leaves alone a file that the user has edited since, and waits for git\'s lock', async t => {
	const {repo, before} = await prepare(t);
	await killAt(repo, '*"ait: apply"*', 'before', 'apply');
	repo.write({a: 'edited since\n', '.git/index.lock': ''});

	const locked = await repo.ait('list');
	t.is(locked.exitCode, 0);
	t.regex(locked.stderr, /git's lock is still there: .*index\.lock/u);

	await repo.sh('rm .git/index.lock');
	const {stderr} = await repo.ait('list');
	t.regex(stderr, /were left alone: a\n/u);
	t.deepEqual(await repo.state(), {...before, files: {...before.files, a: 'edited since\n'}});
});

test('a checkout that fails halfway is put back at once', async t => {
	const repo = await createRepository(t, {files: {a: 'a\n', z: 'z\n', '.gitattributes': '*.bin filter=broken\n'}});
	await repo.run('echo agent >>a; echo agent >>z; echo x >middle.bin');
	await repo.sh('git config filter.broken.smudge false; git config filter.broken.clean cat; git config filter.broken.required true');
	const before = await repo.state();

	const {exitCode, stderr} = await repo.ait('apply');

	t.is(exitCode, 1);
	t.regex(stderr, /filter[^]*Nothing was changed\.\n$/u);
	t.deepEqual(await repo.state(), before);
	t.is(await repo.git('status', '--porcelain'), '');
});
