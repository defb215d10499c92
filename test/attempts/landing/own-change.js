import test from 'ava';
import {commit, createDiverged} from '../../helpers/diverged.js';

test('work on an older commit lands without reversing the newer ones', async t => {
	const repo = await createDiverged(t);
	const before = await repo.head();
	const {stderr} = await repo.ait('run', '--apply', 'auto', '--', 'sh', '-ec', `git switch -qc fix v1; ${commit('x')}`);
	t.regex(stderr, /moved to an older or unrelated commit, \w+ \(First commit\)/u);
	t.is(await repo.git('diff', '--name-status', before), 'A\tx');
});

test('an unfinished merge is held until it is finished', async t => {
	const repo = await createDiverged(t);
	const before = await repo.state();
	const {id, workspace} = await repo.run('git merge other >&2 || true', '--apply', 'auto');
	const {exitCode, stderr} = await repo.ait('apply', id);
	t.is(exitCode, 1);
	t.regex(stderr, /left a git merge unfinished, with conflicts in:\n {2}a\n.*finish or abort the merge/su);
	t.deepEqual(await repo.state(), before);

	await repo.at(workspace).sh('echo both >a; git commit -qam merged');
	await repo.json('apply', id);
	t.is(repo.read('a'), 'both\n');
});

test('a check that needs ignored source does not get an attempt applied', async t => {
	const repo = await createDiverged(t);
	const flags = ['--apply', 'auto', '--check', 'sh main.sh'];
	const {stderr} = await repo.ait('run', ...flags, '--', 'sh', '-c', 'mkdir lib; echo : >lib/part; echo . lib/part >main.sh');
	t.regex(stderr, /Not applied: a check passes only with ignored files, which do not land: lib\/part/u);
	t.false(repo.has('main.sh'));
});
