import test from 'ava';
import {createRepository} from '../helpers/sandbox.js';

async function auto(repo, script, ...checks) {
	const {stdout, stderr} = await repo.ait('run', '--json', '--apply', 'auto', ...checks.flatMap(check => ['--check', check]), '--', 'sh', '-c', script);
	const attempt = JSON.parse(stdout);
	return {
		...attempt, passed: attempt.checks.map(({passed}) => passed).join(','), paths: attempt.files.map(({path}) => path).join(','), reason: /Not applied: (.*)\./u.exec(stderr)?.[1],
	};
}

test('only code that passed every check is applied by itself', async t => {
	const repo = await createRepository(t);
	const before = await repo.state();
	await Promise.all([
		[['touch x', 'false', 'true'], {passed: 'false,true', reason: 'a check failed'}],
		[['touch x; exit 1', 'true'], {passed: '', reason: 'the command did not succeed'}],
		[['touch x', 'touch y; git add y; git commit -qm y; false'], {passed: 'false', paths: 'x', reason: 'a check failed'}],
		[['touch x; git add x; git commit -qm x; rm -rf "$AIT_WORKSPACE_REF"', 'true'], {passed: '', reason: 'its final code was not checked'}],
	].map(async ([commands, expected]) => {
		t.like(await auto(repo, ...commands), expected);
	}));
	t.deepEqual(await repo.state(), before);

	t.like(await auto(repo, 'touch x', 'test -f x; touch coverage; echo formatted >a'), {status: 'applied', passed: 'true', paths: 'x'});
	t.is(repo.read('a'), 'a\n');
});

test('the check setting gates once trusted, holds until then, and yields to --check', async t => {
	const repo = await createRepository(t, {files: {'.aitrc': 'check: test -f good\n'}});
	t.like(await auto(repo, 'touch good'), {passed: '', reason: 'the check in the settings is not trusted, so it did not run'});
	await repo.json('trust');
	t.like(await auto(repo, 'echo "check: exit 0" >.aitrc'), {passed: 'false', reason: 'a check failed'});
	t.like(await auto(repo, 'touch other', 'true'), {status: 'applied', passed: 'true'});
	t.like(await auto(repo, 'touch good'), {status: 'applied', checks: [{command: 'test -f good', passed: true}]});
});
