import test from 'ava';
import {
	fileOf, pathsOf, startWaiting, untilCheckpoint,
} from '../helpers/attempts.js';
import {createRepository} from '../helpers/sandbox.js';

test('bursts become checkpoints that can be compared and restored', async t => {
	const repo = await createRepository(t, {files: {a: 'a\n', '.aitrc': 'workspace:\n  maxFileSize: 1 kB\n'}});
	const {attempt, workspace, finish} = await startWaiting(repo, 'echo staged >a; git add a; seq 2000 >big; echo one >a');
	const index = await workspace.git('rev-parse', '--git-path', 'index');
	const before = await workspace.must('cksum', [index]);
	await untilCheckpoint(repo, attempt, 'a', 'one');
	workspace.write({a: 'two\n'});
	await untilCheckpoint(repo, attempt, 'a', 'two');
	t.is(await workspace.must('cksum', [index]), before);
	t.is(await workspace.head(), attempt.base);
	t.like(await repo.ait('rewind', 'latest', '1'), {exitCode: 1});
	await finish();

	const checkpoints = await repo.json('checkpoints');
	const [one, two] = checkpoints.slice(-2).map(({number}) => String(number));
	t.deepEqual(checkpoints.at(-1).skippedFiles, ['big']);
	t.regex(await repo.git('ait', 'diff', 'latest', one, two), /^-one\n\+two$/mu);
	t.regex(await repo.git('log', '-p', `refs/ait-local/checkpoints/${attempt.id}`), /^\+staged$/mu);

	t.is(await fileOf(repo, await repo.json('rewind', 'latest', one), 'a'), 'one');
	t.is(workspace.read('a'), 'one\n');
	await repo.json('undo');
	t.is(workspace.read('a'), 'two\n');
	const missing = await repo.ait('rewind', 'latest', '99');
	t.regex(missing.stderr, /none is number 99/u);

	workspace.write({[`${index}.lock`]: ''});
	const locked = await repo.ait('rewind', 'latest', one);
	t.regex(locked.stderr, /Nothing was changed.*index\.lock/u);
	t.is(await fileOf(repo, await repo.json('show', 'latest'), 'a'), 'two');
	t.true(workspace.has('big'));
	t.notRegex(await repo.allObjects(), /1999\n2000/u);
});

test('rewinding past a .gitignore commits no ignored file, and undo returns it', async t => {
	const repo = await createRepository(t);
	const attempt = await repo.run('echo "*.db" >.gitignore; echo private-rows >dev.db');
	const workspace = repo.at(attempt.workspace);
	workspace.write({late: 'late\n'});
	await repo.json('rewind', 'latest', '0');
	t.is(await workspace.git('status', '--porcelain'), '');
	await repo.json('undo');
	t.deepEqual([workspace.read('dev.db'), workspace.read('late')], ['private-rows\n', 'late\n']);

	await repo.sh('git ait discard; git ait recover; git ait rewind latest 0');
	t.deepEqual(pathsOf(await repo.json('open', '--', 'true')), []);
	t.is(repo.read(`.git/ait-kept/${attempt.id}/dev.db`), 'private-rows\n');
	t.notRegex(await repo.allObjects(), /^private-rows$/mu);
});
