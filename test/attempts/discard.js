import fs from 'node:fs';
import test from 'ava';
import {collectGarbage, fileOf, verdicts} from '../helpers/attempts.js';
import {createRepository, until} from '../helpers/sandbox.js';

test('discard keeps commits and ignored files, drops caches, and follows no link', async t => {
	const repo = await createRepository(t, {files: {a: 'a\n', '.gitignore': '*.db\nnode_modules\nlinked\n'}});
	repo.write({'../outside/sentinel': 'here'});
	await repo.sh('git config commit.gpgSign true; git config gpg.program false');
	repo.script('.git/hooks/pre-commit', 'exit 1');
	const attempt = await repo.run(`echo 1 >a; git commit -nqam dropped --no-gpg-sign; git rev-parse HEAD >${repo.path('../dropped')}; git reset -q --hard HEAD^
		git switch -qc theirs; echo rows >dev.db; mkdir node_modules; echo x >node_modules/x; ln -s ${repo.path('../outside')} linked; echo 2 >a`);
	repo.at(attempt.workspace).write({late: 'late\n'});
	await repo.git('switch', '-q', 'theirs');
	const {stderr} = await repo.ait('discard');
	t.regex(stderr, /Set aside.*dev\.db/u);
	t.false(repo.has(attempt.workspace));
	t.deepEqual(fs.readdirSync(repo.path(`.git/ait-kept/${attempt.id}`)), ['dev.db', 'linked']);
	t.is(repo.read('../outside/sentinel'), 'here');
	t.deepEqual(await repo.refs('refs/heads'), ['refs/heads/main', 'refs/heads/theirs']);

	await repo.git('clean', '-xdff');
	await collectGarbage(repo);
	t.is(await repo.git('show', `${repo.read('../dropped').trim()}:a`), '1');
	t.is(await fileOf(repo, await repo.json('recover'), 'late'), 'late');
	t.is(await repo.git('ait', 'open', '--', 'cat', 'a', 'dev.db'), '2\nrows');
});

test('our background processes are ended; anyone else’s keeps the folder', async t => {
	const repo = await createRepository(t);
	const pids = repo.path('../pids');
	const attempt = await repo.run(`echo 1 >a; for how in env $(command -v setsid); do $how sleep 120 >/dev/null 2>&1 & echo $! >>${pids}; done`);
	const stranger = repo.at(attempt.workspace).start('sleep', ['120']);
	const {stderr} = await repo.ait('discard');
	t.regex(stderr, new RegExp(String.raw`in use by sleep \(process ${stranger.child.pid}\)\.\ngit ait cleanup --apply`, 'u'));
	t.notRegex(await repo.sh(`for pid in $(cat ${pids}); do cat /proc/$pid/stat 2>/dev/null || ps -o state= -p $pid || true; done`), /\b[RS]\b/u);
	t.true(repo.has(attempt.workspace));
	stranger.child.kill();
	await until(() => stranger.child.signalCode);

	await repo.git('worktree', 'lock', attempt.workspace);
	t.deepEqual(await verdicts(repo, '--apply'), {[attempt.id]: 'keep: still needed'});
	await repo.sh(`git worktree unlock ${attempt.workspace}; git worktree lock --reason 'git ait: attempt ${attempt.shortId} is running' ${attempt.workspace}`);
	t.deepEqual(await verdicts(repo, '--apply'), {[attempt.id]: 'remove: discarded'});
	t.false(repo.has(attempt.workspace));
});
