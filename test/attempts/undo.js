import test from 'ava';
import {createRepository} from '../helpers/sandbox.js';

test('undoes decisions one by one, newest first, around unrelated edits', async t => {
	const repo = await createRepository(t);
	const first = await repo.run('echo one >>a; echo n >new');
	const second = await repo.run('echo two >other');
	const third = await repo.run('echo three >third');
	await repo.sh('echo mine >>b; git add b; echo more >>b');
	const before = await repo.state();
	await repo.json('apply', first.id);
	await repo.json('promote', second.id, '--to', 'side');
	await repo.json('discard', third.id);

	const said = [];
	for (let round = 0; round < 3; round++) {
		said.push(await repo.must('git', ['ait', 'undo']));
	}

	t.deepEqual(said, [
		`Undid the discard of ${third.shortId}.`,
		`Undid the promote of ${second.shortId}; side is deleted.`,
		`Undid the apply of ${first.shortId}; main is back at ${first.base.slice(0, 7)}.`,
	]);
	t.deepEqual(await repo.state(), before);
	t.deepEqual(await repo.refs('refs/heads'), ['refs/heads/main']);
	t.like(await repo.json('list'), [{status: 'succeeded'}, {status: 'succeeded'}, {status: 'succeeded'}]);
	t.like(await repo.ait('undo'), {exitCode: 1, stderr: 'git ait: There is nothing to undo.\n'});
	t.like(await repo.json('apply', first.id), {status: 'applied'});
});

test('refuses when newer edits or commits would be lost', async t => {
	const repo = await createRepository(t);
	await repo.run('echo agent >>a; rm b');
	await repo.json('apply');
	const cases = [
		['echo newer >>a', /would overwrite uncommitted files in .*:\n {2}a\n/u],
		['echo newer >b; echo b >.gitignore', /would overwrite uncommitted files in .*:\n {2}b\n/u],
		['echo n >n; git add n; git commit -qm Newer', /main has moved since, and undoing would drop the newer commits/u],
	];

	let hint;
	for (const [work, message] of cases) {
		await repo.sh(`git checkout -q .; rm -f b .gitignore; ${work}`);
		const before = await repo.state();
		const {exitCode, stderr} = await repo.ait('undo');
		t.is(exitCode, 1);
		t.regex(stderr, message);
		t.deepEqual(await repo.state(), before);
		hint = stderr;
	}

	await repo.sh(`${/git revert .*/u.exec(hint)[0]} --no-edit`);
	t.deepEqual([repo.read('a'), repo.read('b'), repo.read('n')], ['a\n', 'b\n', 'n\n']);
});

test('follows the branch when another one is checked out, and never deletes a checked-out branch', async t => {
	const repo = await createRepository(t);
	const attempt = await repo.run('echo agent >>a');
	await repo.json('apply');
	await repo.git('switch', '--quiet', '--create', 'elsewhere');
	const before = await repo.state();

	await repo.json('undo');
	t.is(await repo.git('rev-parse', 'main'), attempt.base);
	t.deepEqual(await repo.state(), before);

	await repo.json('promote', '--to', 'made');
	await repo.git('switch', '--quiet', 'made');
	const {exitCode, stderr} = await repo.ait('undo');
	t.is(exitCode, 1);
	t.regex(stderr, /made was made by the promote and is now checked out/u);
	t.is(await repo.git('rev-parse', 'made'), attempt.head);
});

test('an id reaches past a decision that cannot be undone, and a reset by hand is accepted', async t => {
	const repo = await createRepository(t);
	const discarded = await repo.run('echo one >>a');
	await repo.json('discard');
	const applied = await repo.run('echo two >>b');
	await repo.json('apply');
	await repo.commit({c: 'newer\n'});

	t.like(await repo.json('undo', discarded.shortId), {id: discarded.id, status: 'succeeded'});
	await repo.git('reset', '--quiet', '--hard', applied.base);
	t.like(await repo.json('undo'), {id: applied.id, status: 'succeeded'});
});
