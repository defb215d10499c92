import test from 'ava';
import {createRepository} from '../helpers/sandbox.js';
import {changesOf, repositoryWithStash, reverse} from '../helpers/shared-state.js';

test('a popped stash entry is named, outlives gc, and is neither shared nor applied', async t => {
	const repo = await repositoryWithStash(t);
	const origin = await repo.withOrigin();
	const stash = await repo.git('stash', 'list', '--format=%H %gs');
	const agent = 'git stash -q; git stash pop -q; git gc -q --prune=now; cat a';
	const {stdout, stderr} = await repo.ait('run', '--json', '--apply', 'auto', '--', 'sh', '-c', agent);
	const attempt = JSON.parse(stdout);
	t.deepEqual(changesOf(attempt), ['command: popped stash On main: idea']);
	t.true(stderr.includes(attempt.sharedChanges[0].undo));
	t.regex(stderr, /Not applied: it has lines from your stash/u);
	t.is(repo.read('a'), 'a\n');

	await repo.json('sync', '--transcripts');
	t.notRegex(await origin.allObjects(), /private thought/u);
	await reverse(repo, attempt);
	t.is(await repo.git('stash', 'list', '--format=%H %gs'), stash);
});

test('changes to config, hooks and branches are shown later, and their commands reverse them', async t => {
	const repo = await createRepository(t);
	repo.script('.git/hooks/pre-push', 'exit 1');
	await repo.sh('git branch moved; git branch deleted; git config user.email me@example.com');
	const state = async () => repo.sh('git config --list; git for-each-ref refs/heads; cd .git/hooks; stat -c "%n %a" *; cat pre-push');
	const before = await state();
	const attempt = await repo.run(`
		git config user.email bot@example.com; git config pull.rebase true
		hooks=$(git rev-parse --git-path hooks); echo : >"$hooks/pre-push"; echo : >"$hooks/pre-commit"
		git branch -qD deleted; git switch -q moved; git commit -qn --allow-empty -m x; git switch -qc mine
	`);
	t.deepEqual(changesOf(attempt), [
		'unknown: removed branch deleted',
		'command: changed branch moved',
		'unknown: changed config user.email',
		'unknown: added config pull.rebase',
		'unknown: changed hook .git/hooks/pre-push',
		'unknown: added hook .git/hooks/pre-commit',
	]);
	const shown = await repo.git('ait', 'show');
	t.true(attempt.sharedChanges.every(({undo}) => shown.includes(undo)));
	await reverse(repo, attempt);
	await repo.git('branch', '-D', 'mine');
	t.is(await state(), before);
});
