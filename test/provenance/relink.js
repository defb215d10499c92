import test from 'ava';
import {
	block, createStory, noted, wrongLines,
} from '../helpers/owners.js';

const statuses = async repo => {
	const attempts = await repo.json('list');
	return Object.fromEntries(attempts.map(({intent, status}) => [intent.title, status]));
};

test('apply --no-commit, then commits in parts among a person\'s lines', async t => {
	const {repo, attempt} = await createStory(t);
	await attempt('one', 'add a x; add c y');
	await repo.sh('git ait apply --no-commit; echo "person wrote more" >>a; git commit -qm first a');
	t.deepEqual(await noted(repo), ['one']);
	await repo.git('commit', '-qm', 'second');
	t.deepEqual(await noted(repo), ['one']);
	t.deepEqual(await wrongLines(repo, ['one']), []);
});

test('a line that a commit hook rewrote is not the attempt\'s', async t => {
	const {repo, attempt} = await createStory(t);
	await attempt('one', 'add a x');
	repo.script('.git/hooks/pre-commit', 'sed -i.old "s/one wrote x 3/person wrote by hook/" a; rm a.old; git add a');
	await repo.json('apply');
	t.regex(repo.read('a'), /by hook/u);
	t.deepEqual(await wrongLines(repo, ['one']), []);
});

test('a squash and a rebase merge made without git-ait are found by a pull, and stay local', async t => {
	const {repo, attempt} = await createStory(t);
	const one = await attempt('one', 'add a x; add c y');
	const two = await attempt('two', 'add b z; add d w');
	await attempt('lost', 'add a v');
	await repo.git('push', '-q', 'origin', `${one.head}:refs/heads/one`, `${two.head}:refs/heads/two`);
	const server = await repo.colleague();
	await server.commit({e: block('person', 'e')});
	await server.sh('git merge -q --squash origin/one; echo "person wrote more" >>c; git commit -qam "Merged (#1)"; git cherry-pick origin/main..origin/two; git push -q');
	const shared = async () => repo.git('for-each-ref', 'refs/ait/');
	const before = await shared();
	await repo.git('pull', '-q');
	t.deepEqual(await Promise.all(['HEAD', 'HEAD~1', 'HEAD~2', 'HEAD~3'].map(async name => noted(repo, name))), [['two'], ['two'], ['one'], []]);
	t.is(await shared(), before);
	t.deepEqual(await statuses(repo), {one: 'applied', two: 'applied', lost: 'succeeded'});
	t.deepEqual(await wrongLines(repo, ['one', 'two']), []);
	t.deepEqual(await repo.json('relink'), {examined: 4, links: []});
});

test('a coincidence, boilerplate, a copy and a revert are no links, but the revert of a revert is one', async t => {
	const {repo, attempt} = await createStory(t, {hooks: false});
	const imports = 'import a from "a";\nimport b from "b";\nimport c from "c";\n';
	await attempt('one', `add a x; printf '${imports}' >c; git add c; git commit -qm imports; add c y`);
	await repo.commit({a: `${repo.read('a')}one wrote x 1\n`}, 'Coincidence');
	await repo.commit({c: `${imports}person wrote c\n`}, 'Boilerplate');
	await attempt('two', 'add b z');
	await repo.json('apply');
	await repo.commit({b: block('two', 'z') + repo.read('b')}, 'Copy');
	await repo.sh('git revert --no-edit HEAD HEAD^; git revert --no-edit HEAD');
	const {examined, links} = await repo.json('relink');
	t.deepEqual([examined, links.map(({commit}) => commit)], [7, [await repo.head()]]);
	t.like(await repo.ait('relink', 'nowhere..HEAD'), {exitCode: 1, stderr: 'git ait: "nowhere..HEAD" is not a commit or a range of commits in this repository.\n'});
});

test('of rivals with one change the applied one wins, and with none applied neither does', async t => {
	const {repo} = await createStory(t, {hooks: false});
	const rival = async (title, file) => repo.run(`printf '${block('both', file)}' >>${file}`, '--intent', title);
	const chosen = await rival('chosen', 'a');
	await rival('later', 'a');
	await rival('third', 'b');
	await rival('fourth', 'b');
	await repo.sh(`git ait apply ${chosen.id} --no-commit; git commit -qm mine`);
	await repo.commit({b: repo.read('b') + block('both', 'b')});
	const {links} = await repo.json('relink');
	t.deepEqual(links, [{
		commit: await repo.git('rev-parse', 'HEAD^'), attempt: chosen.id, status: 'applied', lines: null,
	}]);
});

test('a closing brace goes to whoever wrote its function, in a file of any name', async t => {
	const {repo} = await createStory(t, {hooks: false});
	const code = name => `function ${name}() {\n\t${name}First();\n\t${name}Second();\n}\n\n`;
	const file = 'a "b"\té.js';
	await repo.commit({[file]: code('old')});
	const {workspace} = await repo.run('true');
	repo.at(workspace).write({[file]: code('agent') + code('old')});
	await repo.json('apply', '--no-commit');
	await repo.commit({[file]: code('above') + code('agent') + code('below') + code('old')});
	const {links} = await repo.json('relink');
	t.deepEqual(links.map(({lines}) => lines), [[{path: file, ranges: [[6, 10]]}]]);
});
