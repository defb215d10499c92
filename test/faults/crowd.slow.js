// Many runs at once in one repository.
import test from 'ava';
import {fileOf} from '../helpers/attempts.js';
import {fsckFaults} from '../helpers/faults.js';
import {createRepository} from '../helpers/sandbox.js';

/** Beside `git gc`, git itself now and then fails to write an object. People then try again. */
const commit = 'commit() { git add "$1" && git commit -qm "$2" || { git add "$1" && git commit -qm "$2"; }; }';

test.serial('32 attempts run at once, beside git gc and a person committing', async t => {
	const repo = await createRepository(t);
	await repo.json('init');
	const beside = repo.sh(`${commit}; n=0; until [ -e ../done ]; do n=$((n + 1)); echo $n >>mine; commit mine "Mine $n"; sleep 0.3; done &
		until [ -e ../done ]; do git gc -q 2>/dev/null || :; sleep 1; done; wait $!`);
	const runs = await Promise.allSettled(Array.from({length: 32}, async (_, index) => repo.run(`${commit}; echo ${index} >f${index}; commit . x; echo more >>f${index}`)));
	repo.write({'../done': ''});
	await beside;
	t.deepEqual(runs.flatMap(({reason}) => reason?.message ?? []), []);
	t.deepEqual(await Promise.all(runs.map(async ({value}, index) => fileOf(repo, value, `f${index}`))), runs.map((_, index) => `${index}\nmore`));
	t.is(await fsckFaults(repo) + await repo.git('status', '--short'), '');
	t.is(Number(await repo.git('rev-list', '--count', 'HEAD')), repo.read('mine').split('\n').length);
});

test('twenty runs started at once all succeed', async t => {
	const repo = await createRepository(t);
	await repo.withOrigin();
	const names = Array.from({length: 20}, (_, index) => `file-${index}`);
	const attempts = await Promise.all(names.map(async name => repo.run(`touch ${name}`)));
	t.deepEqual(attempts.map(({status, files}) => [status, ...files.map(({path}) => path)]), names.map(name => ['succeeded', name]));
	t.deepEqual(await repo.json('list'), attempts.toSorted((a, b) => a.id < b.id ? 1 : -1));
	t.is(await repo.sh('git fsck --strict --no-dangling; git status --porcelain; git for-each-ref refs/ait | grep -c .'), '40');
});
