import test from 'ava';
import {createRepository} from '../../helpers/sandbox.js';

test('hooks see the target branch, and what they do with git stays with them', async t => {
	const repo = await createRepository(t);
	await repo.run('echo one >>a; git commit -qam One; echo two >>a; git commit -qam Two');
	repo.script('.git/hooks/prepare-commit-msg', `
		sed -i "1s|^|$(git branch --show-current) $(git symbolic-ref HEAD) $(git rev-parse --abbrev-ref HEAD): |" "$1"
		git tag "after-$(git rev-parse HEAD)"
		git update-ref refs/heads/main "$(git commit-tree -m Stray HEAD^{tree})"`);

	await repo.json('apply');

	t.is(await repo.git('log', '--format=%s'), 'main refs/heads/main main: Two\nmain refs/heads/main main: One\nFirst commit');
	t.deepEqual(await repo.refs('refs/tags'), []);
});

test('the code of an attempt that a formatter changed is still shared', async t => {
	const repo = await createRepository(t);
	await repo.withOrigin();
	repo.script('.git/hooks/pre-commit', 'sed -i "s/;$//" code.js; git add code.js');
	const {id} = await repo.run('echo "first(a);" >code.js', '--apply', 'auto');

	const {withheld} = await repo.json('push');

	t.deepEqual(withheld, []);
	t.is(await repo.at('../origin.git').git('show', `refs/ait/heads/${id}:code.js`), 'first(a)');
});

test('a resumed attempt goes on from what a formatter made of it', async t => {
	const repo = await createRepository(t);
	repo.script('.git/hooks/pre-commit', 'sed -i "s/;$//" code.js; git add code.js');
	await repo.run(String.raw`printf 'first(a);\nsecond(b);\n' >code.js`);
	await repo.json('apply');

	await repo.json('resume', 'latest', '--', 'sh', '-c', 'echo "third(c);" >>code.js');
	await repo.json('apply');

	t.is(repo.read('code.js'), 'first(a)\nsecond(b)\nthird(c)\n');
	t.is(await repo.git('rev-list', '--count', 'HEAD'), '3');
});
