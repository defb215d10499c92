import test from 'ava';
import {
	collectGarbage, fileOf, startWaiting, verdicts,
} from '../helpers/attempts.js';
import {createRepository} from '../helpers/sandbox.js';

test('age alone removes nothing that is live, undecided or not ours', async t => {
	const repo = await createRepository(t);
	await repo.git('worktree', 'add', '-q', '--detach', '.ait/worktrees/mine');
	await repo.sh('git worktree add -q --detach ../unmounted; rm -r ../unmounted');
	repo.write({'.ait/state.sqlite3': 'theirs', '.ait/workspaces/x/file': 'theirs'});
	const undecided = await repo.run('echo 1 >a');
	const empty = await repo.run('true');
	const live = await startWaiting(repo, 'true');
	const expected = {[undecided.id]: 'keep: undecided', [empty.id]: 'remove: no changes', [live.attempt.id]: 'keep: running'};
	t.deepEqual(await verdicts(repo), expected);
	t.true(repo.has(empty.workspace));
	t.deepEqual(await verdicts(repo, '--older-than', '1d'), {...expected, [empty.id]: 'keep: too recent'});
	t.deepEqual(await verdicts(repo, '--apply', '--older-than', '0'), expected);
	t.false(repo.has(empty.workspace));
	for (const file of [undecided.workspace, live.workspace.root, '.ait/worktrees/mine/a', '.ait/state.sqlite3', '.ait/workspaces/x/file', '.git/worktrees/unmounted']) {
		t.true(repo.has(file), `${file} is still there`);
	}

	await live.finish();
});

test('discarded code expires, but not work that came after the discard', async t => {
	const repo = await createRepository(t, {files: {a: 'a\n', '.gitignore': '*.db\n'}});
	const old = await repo.run('echo 1 >a; echo rows >dev.db');
	await repo.json('discard');
	await repo.json('cleanup', '--apply');
	await collectGarbage(repo);
	t.is(await fileOf(repo, old, 'a'), '1');

	const revived = await repo.run('echo 2 >a');
	await repo.sh('git ait discard; git ait open -- true');
	repo.at(revived.workspace).write({a: 'newer\n'});
	await repo.json('open', '--', 'true');
	t.deepEqual(await verdicts(repo, '--apply', '--older-than', '0'), {[revived.id]: 'keep: edited since it was discarded'});
	await collectGarbage(repo);
	await t.throwsAsync(fileOf(repo, old, 'a'));
	const {stderr} = await repo.ait('recover', old.id);
	t.regex(stderr, /expired/u);
	t.true(repo.has(`.git/ait-kept/${old.id}/dev.db`));
	await repo.json('cleanup', '--apply', '--older-than', '0', '--kept-files');
	t.false(repo.has(`.git/ait-kept/${old.id}`));
	t.is(await fileOf(repo, await repo.json('recover', revived.id), 'a'), 'newer');
});

test('an attempt landed with plain git is recognised; a near miss stays, with its size', async t => {
	const repo = await createRepository(t);
	const squashed = await repo.run('echo 1 >a; git commit -qam one; echo 2 >c');
	const picked = await repo.run('echo "x y" >b');
	const similar = await repo.run('echo "x  y" >b');
	await repo.sh(`git merge -q --squash ${squashed.head}; git commit -qm squash; git cherry-pick ${picked.head}`);
	const [pick, squash] = await Promise.all(['HEAD', 'HEAD^'].map(async name => repo.git('rev-parse', '--short=7', name)));
	await repo.commit({a: 'later\n'});
	t.deepEqual(await verdicts(repo, '--apply'), {
		[squashed.id]: `remove: landed by hand as ${squash}`, [picked.id]: `remove: landed by hand as ${pick}`, [similar.id]: 'keep: undecided',
	});
	t.regex(await repo.git('ait', 'cleanup'), new RegExp(String.raw`keep +workspace +${similar.shortId} +[1-9][\d.]* kB +undecided`, 'iu'));
	t.is(await repo.git('ait', 'open', squashed.id, '--', 'cat', 'c'), '2');
});

test('an applied attempt loses its checkpoints in time, and never its code', async t => {
	const repo = await createRepository(t);
	const {id} = await repo.run('echo 1 >a');
	await repo.sh('git ait apply latest; git ait cleanup --apply; git ait cleanup --apply --older-than 0');
	t.deepEqual(await repo.json('checkpoints'), []);
	t.deepEqual(await repo.refs('refs/ait-local/code'), [`refs/ait-local/code/${id}`]);
});
