// Each `sh` block in the manual is run, in a repository where its examples make sense.
import test from 'ava';
import {blocksOf, pages, read} from './helpers/manual.js';
import {createRepository} from './helpers/sandbox.js';

/** One applied attempt, and an undecided one with three checkpoints. The agents are scripts. */
async function createProject(t) {
	const repo = await createRepository(t, {files: {'src/auth.js': 'one\n', 'tasks.md': /```markdown\n([^]*?)```/u.exec(read('docs/many.md'))[1]}});
	await repo.withOrigin();
	const agent = 'echo "$$" >"edit-$$"; echo "Verdict: approved"';
	repo.script('../bin/claude', agent).script('../bin/codex', agent).script('../bin/npm', ':').script('../bin/direnv', ':').write({'../home/.config/fish/conf.d/.keep': ''});
	await repo.run('echo two >>src/auth.js', '--intent', 'Fix auth', '--apply', 'auto');
	await repo.sh('git push -q; git ait run -- touch c; git ait open latest -- touch d; git ait open latest -- touch e');
	const {id} = await repo.json('show');
	Object.assign(repo.sandbox.env, {ID: id, SHELL: '/bin/bash'});
	return repo;
}

test('the examples run', async t => {
	const repo = await createProject(t);
	const top = repo.at('..');
	await top.sh('mkdir saved; cp -a repo repo.ait home origin.git saved');
	const blocks = pages.filter(page => page !== 'docs/commands.md').flatMap(page => blocksOf(page, ['sh']).map(block => [page, block]));
	t.true(blocks.length > 20);
	for (const [page, block] of blocks) {
		await top.sh('rm -rf repo repo.ait home origin.git; cp -a saved/* .');
		const {exitCode, stderr} = await repo.start('bash', ['-ec', block]).done;
		t.is(exitCode, 0, `${page}\n${block}${stderr}`);
	}
});
