import test from 'ava';
import {pathsOf} from '../helpers/attempts.js';
import {batch} from '../helpers/batch.js';
import {endAllAfter, leftRunning} from '../helpers/processes.js';
import {createRepository} from '../helpers/sandbox.js';

const statusesOf = ({attempts}) => attempts.map(({status}) => status);

test('tasks start from those before them, a failure blocks only its dependents, and land takes the rest', async t => {
	const repo = await createRepository(t);
	repo.write({'../tasks.md': '1. cat one two >three (after #2, #3)\n2. echo 1 >one\n3. echo 2 >two\n4. echo x >>a; test -e ~/mended\n5. cp a five (after #4)\n6. [x] exit 9\n'});
	t.like(await repo.json('batch', '../tasks.md', '--dry-run'), [{number: 2, state: 'new'}, {number: 3}, {number: 1, after: [2, 3]}]);
	t.like(await repo.ait('batch', '../tasks.md', '--dry-run', '--agent', 'Codex'), {exitCode: 2, stderr: 'git ait: Unknown adapter "Codex"; did you mean codex?\n'});
	t.deepEqual(await repo.refs('refs/ait'), []);
	const first = await batch(repo, '../tasks.md');
	t.deepEqual([first.exitCode, ...statusesOf(first)], [1, 'succeeded', 'succeeded', 'succeeded', 'failed', 'blocked']);
	t.regex(first.stderr, /^#5 \w{8} blocked +cp a five · #4 did not succeed$/mu);
	t.deepEqual(pathsOf(first.attempts[0]), ['three']);
	const alone = await repo.ait('apply', first.attempts[0].id);
	t.regex(alone.stderr, /it builds on \w{8} \w{8}, not applied yet/u);

	repo.write({'../home/mended': ''});
	const second = await batch(repo, '../tasks.md');
	t.is(second.exitCode, 0);
	t.deepEqual(second.attempts.map(({id}) => id), first.attempts.map(({id}) => id));
	t.deepEqual(second.attempts.slice(0, 3), first.attempts.slice(0, 3));
	await repo.json('land', '--batch', '../tasks.md');
	t.deepEqual(['three', 'a', 'five'].map(file => repo.read(file)), ['1\n2\n', 'a\nx\n', 'a\nx\n']);
});

test('YAML gives each task its check and scope; a retry hears of the failure, and a timeout ends all it started', async t => {
	const repo = await createRepository(t);
	endAllAfter(t, repo);
	const alone = 'mkdir ~/busy && sleep 0.5 && rmdir ~/busy && mkdir -p src && touch';
	repo.write({
		'../tasks.yml': `tasks:
  - prompt: grep -q "boom-4[2]" "$AIT_CONTEXT_FILE" && touch mended || touch other
    check: test -e mended || { echo boom-$((41 + 1)); false; }
  - {prompt: ${alone} src/x, scope: src/**}
  - {prompt: ${alone} src/y stray, scope: src/y}
`,
		'../slow.md': '- touch begun; (cd /; exec sleep 600) & sleep 600',
		'../wrong.yml': '- prompt: x\n  chek: y',
		'../cut.yml': '- x\n- {prompt: y (after #1)}',
	});
	const {exitCode, attempts} = await batch(repo, '../tasks.yml', '--retries', '1');
	t.is(exitCode, 0);
	t.deepEqual(attempts.map(attempt => [pathsOf(attempt), attempt.outOfScope, attempt.prompts.length]), [[['mended'], [], 2], [['src/x'], [], 1], [['src/y', 'stray'], ['stray'], 1]]);
	const held = await repo.ait('land', attempts[2].id);
	t.regex(held.stderr, /it changed files outside its scope: stray/u);

	const slow = await batch(repo, '../slow.md', '--timeout', '2s');
	t.like(slow, {exitCode: 1, attempts: [{status: 'stopped', endReason: 'timed out'}]});
	t.deepEqual(await leftRunning(repo), []);
	t.regex(await repo.sh('git ait batch ../wrong.yml -- true 2>&1 || git ait batch ../cut.yml -- true 2>&1 || :'), /task 1: "chek" is not a key; did you mean check\?[^]*line 2: YAML gives # a meaning/u);
});
