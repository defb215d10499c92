import fs from 'node:fs';
import test from 'ava';
import {createRepository, until} from '../helpers/sandbox.js';

const files = {
	a: 'a\n', b: 'b\n', 'd/c': 'c\n', 'e/f': 'f\n', still: 'still\n', '.gitignore': 'node_modules\n*.log\n.env\n',
};
const spares = repo => fs.readdirSync(repo.path('.git/ait/spares'));
const inode = (repo, {workspace}) => fs.statSync(repo.at(workspace).path('still')).ino;
const view = 'find . -path ./.git -prune -o -print | LC_ALL=C sort | xargs ls -ld | awk \'{print $1, $9}\'; cat a b d/c; git ls-files -v; git status -s; git reflog | wc -l';
const look = async repo => repo.must('git', ['ait', 'run', '--', 'sh', '-c', view]);

test('a spare shows nothing of the attempt before, and no link is followed', async t => {
	const repo = await createRepository(t, {files});
	repo.write({'../outside/c': 'sentinel', '../outside/f': 'sentinel'});
	const fresh = await look(repo);
	const outside = repo.path('../outside');
	const messy = await repo.run(`echo x >>a; git commit -qam x; git update-index --skip-worktree b; echo x >>b; chmod +x a; mkdir empty; touch new x.log
		rm -r d; ln -s ${outside} d; ln -s ${outside} node_modules; git init -q inner`);
	const before = inode(repo, messy);
	await repo.json('discard', messy.id);
	t.deepEqual(spares(repo), ['1']);
	t.is(await look(repo), fresh);
	t.is(inode(repo, await repo.json('show', 'latest')), before);
	t.deepEqual(spares(repo), []);
	t.is(await repo.sh('cat ../outside/*'), 'sentinelsentinel');

	for (const script of ['mkfifo e/pipe', 'chmod 500 e']) {
		await repo.run(script);
		await repo.json('discard', 'latest');
		t.deepEqual(spares(repo), [], `after ${script}`);
	}

	const hidden = await repo.run('cd e; git init -q; git commit -q --allow-empty -m precious');
	await repo.json('discard', hidden.id);
	t.is(await repo.at(`.git/ait-kept/${hidden.id}/e`).git('log', '--format=%s'), 'precious');
	await repo.git('config', 'core.autocrlf', 'true');
	t.is(await repo.must('git', ['ait', 'run', '--', 'cat', 'still']), 'still\r');
});

test('only ignored paths in workspace.keep carry over, to any base', async t => {
	const repo = await createRepository(t, {files});
	repo.write({'.aitrc': 'workspace: {keep: [./node_modules, out, .env]}', '.env': 'old'});
	await repo.run('mkdir node_modules out; touch node_modules/x out/y');
	await repo.json('discard', 'latest');
	await repo.write({'.env': 'new'}).commit({a: 'newer\n'});
	t.like(await repo.run('test -f node_modules/x; test ! -e out; grep new .env; grep newer a'), {status: 'succeeded', files: {length: 0}});
});

test('two spares at most, and none that a process uses', async t => {
	const repo = await createRepository(t, {files});
	const [busy, ...idle] = await Promise.all([1, 2, 3, 4].map(async number => repo.run(`echo ${number} >a`)));
	const user = repo.at(busy.workspace).start('sh', ['-c', 'echo here; exec sleep 600']);
	await until(user.output);
	const {stderr} = await repo.ait('discard', busy.id);
	t.regex(stderr, /in use by/u);
	t.false(repo.has('.git/ait/spares/1'));

	await Promise.all(idle.map(async ({id}) => repo.json('discard', id)));
	t.deepEqual(spares(repo), ['1', '2']);
	await Promise.all(idle.map(async () => repo.run('grep -x a a')));
	t.deepEqual(spares(repo), []);
	t.is(repo.at(busy.workspace).read('a'), '1\n');
});
