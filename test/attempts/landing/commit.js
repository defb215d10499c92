import test from 'ava';
import {findProgram} from '../../helpers/programs.js';
import {createRepository} from '../../helpers/sandbox.js';

test('a failing hook holds an attempt whose agent skipped it, until --no-verify', async t => {
	const repo = await createRepository(t);
	repo.script('.git/hooks/pre-commit', String.raw`printf 'no \033[2Jway\n'; exit 1`);
	const attempt = await repo.run('echo agent >>a; git commit -qam One --no-verify');
	const before = await repo.state();

	t.like(await repo.ait('apply'), {
		exitCode: 1,
		stderr: `Held ${attempt.shortId}: your pre-commit hook refused it:\n  no ^[[2Jway\nNothing was changed. Mend it with git ait open ${attempt.shortId}, or skip hooks: git ait apply ${attempt.shortId} --no-verify\n`,
	});
	t.deepEqual(await repo.state(), before);
	t.is(await repo.sh('git worktree list | wc -l | tr -d " "'), '2');

	await repo.json('apply', '--no-verify');
	t.is(await repo.head(), attempt.head);
});

test('hooks see each commit staged, may change its files and message, and never see the user\'s edits', async t => {
	const repo = await createRepository(t, {files: {a: 'a\n', b: 'b\n', '.gitignore': '.hooks\nnode_modules/\n'}});
	const attempt = await repo.run('echo one >first; git add first; git commit -qm One; echo two >second; git add second; git commit -qm Two');
	const log = repo.path('../log');
	repo.script('node_modules/.bin/format', 'tr a-z A-Z <"$1" >"$1.tmp"; mv "$1.tmp" "$1"')
		.script('.hooks/pre-commit', `for file in $(git diff --cached --name-only); do echo "pre $file $(cat b)" >>${log}; ./node_modules/.bin/format $file; done; git add -A`)
		.script('.hooks/prepare-commit-msg', `echo "prepare $2" >>${log}`)
		.script('.hooks/commit-msg', String.raw`printf '\nChecked: yes\n' >>"$1"`)
		.script('.hooks/post-commit', `echo "post $(git branch --show-current) $(git log -1 --format=%s)" >>${log}`);
	await repo.sh('git config core.hooksPath .hooks; echo mine >b; git add b');

	await repo.json('apply');

	t.is(repo.read('../log'), 'pre first b\nprepare message\npre second b\nprepare message\npost main Two\n');
	t.is(await repo.git('log', '--format=%B', '-2'), 'Two\n\nChecked: yes\n\nOne\n\nChecked: yes\n');
	t.is(await repo.git('ls-tree', '-r', '--name-only', 'HEAD'), '.gitignore\na\nb\nfirst\nsecond');
	t.deepEqual([repo.read('first'), repo.read('second')], ['ONE\n', 'TWO\n']);
	t.is(await repo.git('status', '--porcelain'), 'M  b');
	t.true(repo.has('node_modules/.bin/format'));
	t.like(await repo.json('why'), {attempts: [{id: attempt.id}]});
});

test('what the user does while hooks run is respected', async t => {
	const repo = await createRepository(t);
	// As within one second: the commit that passed the hooks gets the id of the attempt's own.
	Object.assign(repo.sandbox.env, {GIT_AUTHOR_DATE: '2024-01-01T00:00:00Z', GIT_COMMITTER_DATE: '2024-01-01T00:00:00Z'});
	await repo.run('echo agent >>a; git commit -qam Extend');

	repo.script('.git/hooks/pre-commit', `echo mine >>${repo.path('a')}`);
	const edited = await repo.ait('apply');
	t.regex(edited.stderr, /would overwrite uncommitted files/u);
	t.is(repo.read('a'), 'a\nmine\n');
	await repo.git('checkout', 'a');

	repo.script('.git/hooks/pre-commit', `unset GIT_DIR GIT_INDEX_FILE; git -C ${repo.root} commit -q --no-verify --allow-empty -m Meanwhile`);
	const moved = await repo.ait('apply');
	t.regex(moved.stderr, /main changed meanwhile/u);
	t.is(await repo.git('log', '-1', '--format=%s'), 'Meanwhile');
	t.is(await repo.git('status', '--porcelain'), '');
});

(findProgram('ssh-keygen') ? test : test.skip)('commits are signed where the user signs, and a failing signer holds them', async t => {
	const repo = await createRepository(t);
	await repo.sh('git config commit.gpgSign true; git config gpg.program false');
	const attempt = await repo.run('echo agent >>a');
	const before = await repo.state();

	const {exitCode, stderr} = await repo.ait('apply');
	t.is(exitCode, 1);
	t.regex(stderr, /its commits could not be signed/u);
	t.deepEqual(await repo.state(), before);

	await repo.sh(`ssh-keygen -q -t ed25519 -N "" -f ../key; echo "tester@example.com $(cat ../key.pub)" >../signers
		git config gpg.format ssh; git config user.signingKey "$PWD/../key"; git config gpg.ssh.allowedSignersFile "$PWD/../signers"; git config --unset gpg.program`);
	await repo.json('apply', '--no-verify');
	t.is(await repo.git('log', '-1', '--format=%G? %T'), `G ${await repo.git('rev-parse', `${attempt.head}^{tree}`)}`);
});

test('a stand-in identity never reaches the branch', async t => {
	const repo = await createRepository(t);
	await repo.sh('git config --global --remove-section user; git config user.useConfigOnly true');
	await repo.run('echo agent >>a');

	const {exitCode, stderr} = await repo.ait('apply');
	t.is(exitCode, 1);
	t.regex(stderr, /git does not know who you are/u);

	await repo.sh('git config user.name Later; git config user.email later@example.com');
	await repo.json('apply');
	t.is(await repo.git('log', '-1', '--format=%an <%ae> %cn <%ce>'), 'Later <later@example.com> Later <later@example.com>');
});
