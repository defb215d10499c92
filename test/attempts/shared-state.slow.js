import test from 'ava';
import {createRepository, until} from '../helpers/sandbox.js';
import {
	changesOf, repositoryWithStash, reverse, runAround,
} from '../helpers/shared-state.js';

const isShared = async (repo, {id}) => await repo.git('for-each-ref', `refs/ait/heads/${id}`) !== '';

async function pushedRepositoryWithStash(t) {
	const repo = await repositoryWithStash(t);
	await repo.withOrigin();
	return repo;
}

const waysToTake = {
	applied: ['git stash apply -q', 'applied'],
	'applied, committed and taken out again': ['git stash apply -q; git commit -qam x; git revert --no-edit HEAD', 'applied'],
	'checked out by file': ['git checkout -q stash -- a', 'applied'],
	'popped and added to': ['git stash pop -q; echo more >>a', 'popped'],
	'popped and moved to another file': ['git stash pop -q; cat a >>b; git checkout a', 'popped'],
};
for (const [way, [script, action]] of Object.entries(waysToTake)) {
	test(`a stash entry that is ${way} keeps the code from being shared`, async t => {
		const repo = await pushedRepositoryWithStash(t);
		const attempt = await repo.run(`${script}; echo new >new`);
		t.deepEqual(changesOf(attempt), [`command: ${action} stash On main: idea`]);
		t.false(await isShared(repo, attempt));
		t.false(await isShared(repo, await repo.json('resume', attempt.id, '--', 'touch', 'later')));
	});
}

test('untracked and binary files of an entry count, and neither land nor get into a page', async t => {
	const repo = await createRepository(t);
	await repo.sh(String.raw`printf 'private\0bytes' >"my notes"; git stash -qu`);
	const attempt = await repo.run('git stash apply -q');
	t.like(attempt.sharedChanges, [{action: 'applied', undo: null}]);
	const {stdout, stderr} = await repo.ait('land', attempt.id);
	t.regex(stdout + stderr, /lines from your stash/u);
	t.false(repo.has('my notes'));
	await repo.ait('graph', '--html', '--output', '../page.html');
	t.regex(repo.read('../page.html'), /it has lines from a stash entry/u);
});

test('a resumed run is watched too, and takes back code that was shared', async t => {
	const repo = await pushedRepositoryWithStash(t);
	const first = await repo.run('echo other >>b');
	t.deepEqual(changesOf(first), []);
	t.true(await isShared(repo, first));
	t.deepEqual(await repo.refs('refs/ait-local/rescued'), []);
	const second = await repo.json('resume', first.id, '--', 'git', 'stash', 'pop', '-q');
	t.deepEqual(changesOf(second), ['command: popped stash On main: idea']);
	t.false(await isShared(repo, second));
});

test('an entry that is applied outside a run counts too, even after the user has dropped it', async t => {
	const repo = await pushedRepositoryWithStash(t);
	const attempt = await repo.run('echo other >>b');
	await repo.git('ait', 'open', attempt.id, '--', 'git', 'stash', 'apply', '-q');
	t.false(await isShared(repo, attempt));
	await repo.sh('git stash drop -q; git gc -q --prune=now');
	t.false(await isShared(repo, await repo.json('resume', attempt.id, '--', 'touch', 'later')));
});

test('a cleared stash comes back in order, even after the attempt is forgotten and gc has run', async t => {
	const repo = await pushedRepositoryWithStash(t);
	await repo.sh(String.raw`echo second >>b; git stash push -qm "it's \$(second)"`);
	const stash = await repo.git('stash', 'list', '--format=%H %gs');
	const attempt = await repo.run('git stash clear; git gc -q --prune=now; echo new >new');
	t.true(await isShared(repo, attempt));
	await repo.json('discard', attempt.id);
	await repo.json('forget', attempt.id);
	await repo.git('gc', '--quiet', '--prune=now');
	await reverse(repo, attempt);
	t.is(await repo.git('stash', 'list', '--format=%H %gs'), stash);
});

test('an entry that the command leaves is dropped by its id, wherever it is by then', async t => {
	const repo = await repositoryWithStash(t);
	const attempt = await repo.run('echo mine >>b; git stash push -qm left');
	t.deepEqual(changesOf(attempt), ['command: added stash On (no branch): left']);
	await repo.sh('echo later >>b; git stash push -qm later');
	await reverse(repo, attempt);
	await reverse(repo, attempt);
	t.is(await repo.git('stash', 'list', '--format=%gs'), 'On main: later\nOn main: idea');
});

test('the command may stash and pop its own work', async t => {
	const repo = await pushedRepositoryWithStash(t);
	const attempt = await repo.run('echo "a line of its own" >>a; git stash -q; sleep 0.5; git stash pop -q; git stash push -q a; sleep 0.5; git stash pop -q');
	t.deepEqual(changesOf(attempt), []);
	t.true(await isShared(repo, attempt));
});

test('an entry that the user makes during the run is protected as well', async t => {
	const repo = await createRepository(t);
	const attempt = await runAround(repo, {
		async meanwhile() {
			await repo.sh('echo private >>a; git stash push -qm sudden');
			await until(async () => repo.git('for-each-ref', 'refs/ait-local/rescued'));
		},
		last: 'git stash pop -q',
	});
	t.deepEqual(changesOf(attempt), ['command: popped stash On main: sudden']);
});

test('an entry that the user makes on a detached HEAD is not taken for the command\'s', async t => {
	const repo = await createRepository(t);
	await repo.git('switch', '--quiet', '--detach');
	const attempt = await runAround(repo, {
		first: 'sleep 1',
		async meanwhile() {
			await repo.sh('echo private >>a; git stash push -qm sudden');
			await until(async () => repo.git('for-each-ref', 'refs/ait-local/rescued'));
		},
		last: 'git stash pop -q',
	});
	t.deepEqual(changesOf(attempt), ['command: popped stash On (no branch): sudden']);
});

test('an entry that was popped by a run that crashed is found on recovery', async t => {
	const repo = await pushedRepositoryWithStash(t);
	const run = repo.start('git-ait', ['run', '--', 'sh', '-c', 'git stash pop -q; touch ~/popped; until [ -e ~/go ]; do sleep 0.05; done']);
	await until(() => repo.has('../home/popped'));
	run.child.kill('SIGKILL');
	repo.write({'../home/go': ''});
	await run.done;
	await until(async () => {
		const {exitCode} = await repo.ait('recover', 'latest');
		return exitCode === 0;
	});
	const attempt = await repo.json('show');
	t.deepEqual(changesOf(attempt), ['command: popped stash On main: idea']);
	t.false(await isShared(repo, attempt));
});

test('the attempt\'s own lines, stashed by the user, do not count against it', async t => {
	const repo = await createRepository(t);
	const {id} = await repo.run('echo "a line of its own" >>a');
	await repo.sh('echo "a line of its own" >>a; git stash -q');
	t.deepEqual(changesOf(await repo.json('resume', id, '--', 'touch', 'later')), []);
});

test('what the user, git ait and another attempt do meanwhile is not reported', async t => {
	const repo = await createRepository(t);
	repo.script('.git/hooks/post-commit', 'true');
	repo.write({'.git/hooks/post-merge': '#!/usr/bin/env node\n'}, {mode: 0o755});
	await repo.withOrigin();
	await repo.sh('git branch topic; git branch theirs');
	const attempt = await runAround(repo, {
		// Git dates a stash entry to the second.
		first: 'echo "the very same line" >>b; sleep 1',
		async meanwhile() {
			await repo.json('init');
			await repo.commit({c: 'c\n'});
			await repo.sh(`
				git switch -q topic; git commit -q --allow-empty -m topic; git rebase -q main; git switch -q main
				git branch -q --track new origin/main; echo edit >>a; git stash -q
			`);
			await repo.run('echo d >d', '--apply', 'auto');
			await repo.run('git switch -q theirs; git commit -q --allow-empty -m x; git switch -q --detach; echo "the very same line" >>b; git stash -q');
		},
	});
	t.deepEqual(changesOf(attempt), []);
});

test('a branch that the attempt made stays its own in later runs', async t => {
	const repo = await createRepository(t);
	const {id} = await repo.run('git switch -qc mine; echo x >x');
	const script = 'git switch -qC mine; git commit -q --allow-empty -m x; git config branch.mine.remote .';
	t.deepEqual(changesOf(await repo.json('resume', id, '--', 'sh', '-ec', script)), []);
});

test('reversing a move of the user\'s branch keeps the commit that they made before it', async t => {
	const repo = await createRepository(t);
	let tip;
	const attempt = await runAround(repo, {
		async meanwhile() {
			tip = await repo.commit({c: 'c\n'});
		},
		last: 'git commit -q --allow-empty -m x; git update-ref refs/heads/main HEAD',
	});
	t.deepEqual(changesOf(attempt), ['unknown: changed branch main']);
	await repo.sh('git reflog expire --expire=now --all; git gc -q --prune=now');
	await reverse(repo, attempt);
	t.is(await repo.head(), tip);
});

test('secret and odd settings are restored without being printed or stored in git', async t => {
	const repo = await createRepository(t);
	await repo.sh(String.raw`
		git config http.extraHeader "Authorization: hunter-one"; git config tool.phrase hunter-two
		git config remote.origin.url https://me:hunter-three@example.com/x
		git config url.https://hunter-four@example.com/.insteadOf x:
		git config --add remote.origin.fetch one; git config --add remote.origin.fetch -two
		git config user.name "$(printf 'two\nlines\033[31m')"
	`);
	const settings = async () => repo.sh('git config --list --show-scope | sort');
	const before = await settings();
	repo.script('../agent', `
		for section in http tool remote.origin user url.https://hunter-four@example.com/; do git config --remove-section $section; done
		git config --global tool.token hunter-five
	`);
	const {stdout, stderr} = await repo.ait('run', '--json', '--', repo.path('../agent'));
	const attempt = JSON.parse(stdout);
	t.is(attempt.sharedChanges.length, 7);
	t.notRegex(stdout + stderr + await repo.allObjects(), /hunter/u);
	t.is(await repo.sh('stat -c %a .git/ait-kept/*/* | sort -u'), '600');
	await reverse(repo, attempt);
	t.is(await settings(), before);
});

test('hooks come back as links and with their modes, also in a folder that the settings name', async t => {
	const repo = await createRepository(t);
	repo.script('../hooks/pre-commit', 'true').script('.git/hooks/pre-push', 'true');
	await repo.sh('ln -s ../../a .git/hooks/commit-msg; git config core.hooksPath "$PWD/../hooks"');
	const state = async () => repo.sh('stat -c "%N %a" ../hooks/* .git/hooks/commit-msg .git/hooks/pre-push');
	const before = await state();
	const attempt = await repo.run('chmod -x ~/../hooks/pre-commit; rm -r ~/../repo/.git/hooks');
	t.is(attempt.sharedChanges.length, 3);
	await reverse(repo, attempt);
	t.is(await state(), before);
});
