import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import test from 'ava';
import {findProgram} from '../../helpers/programs.js';
import {createRepository, projectRoot, until} from '../../helpers/sandbox.js';

const onlyOnFeatures = 'git branch --show-current | grep -q ^feature/';
const dropSemicolons = 'for file in $(git diff --cached --name-only); do sed -i "s/;$//" "$file"; git add "$file"; done';
const writeCode = String.raw`printf 'openAccount(customer);\nsendWelcomeLetter(customer);\n' >code.js`;

async function ownersOf(repo, file) {
	const lines = await repo.json('blame', file);
	return lines.map(line => line.attempt ?? undefined);
}

test('a guard sees the branch of a promote, new or not, and none on a detached HEAD', async t => {
	const repo = await createRepository(t);
	await repo.run('echo agent >>a');
	repo.script('.git/hooks/pre-commit', `echo "on $(git branch --show-current)." >>${repo.path('../log')}; ${onlyOnFeatures}`);

	t.like(await repo.ait('apply'), {exitCode: 1});
	await repo.sh('git branch other; git switch -q --detach');
	t.like(await repo.ait('apply'), {exitCode: 1});
	t.like(await repo.ait('promote', 'latest', '--to', 'other'), {exitCode: 1});
	await repo.json('promote', 'latest', '--to', 'feature/new');

	t.is(repo.read('../log'), 'on main.\non .\non other.\non feature/new.\n');
	t.is(await repo.git('show', 'feature/new:a'), 'a\nagent');
});

test('hooks find the tags, remote branches, settings and tool files of the checkout', async t => {
	const repo = await createRepository(t, {files: {a: 'a\n', 'app/b': 'b\n'}});
	await repo.withOrigin();
	await repo.sh(String.raw`git tag -am One v1; git remote set-head origin main; echo banned >.git/banned-words
		printf '[team]\nname = blue\n' >../team; git config --global "includeIf.gitdir:$PWD/.git.path" "$PWD/../team"
		git config extensions.worktreeConfig true; git config --worktree team.room 7`);
	repo.script('.git/hooks/pre-commit', `{
		git describe; git rev-parse --abbrev-ref @{upstream} origin/HEAD; git config team.name; git config team.room
		cat .git/banned-words .git/HEAD; cd app; git rev-parse --show-prefix
	} >${repo.path('../seen')} 2>&1`);
	await repo.run('echo agent >>a');

	await repo.json('apply');

	t.is(repo.read('../seen'), 'v1\norigin/main\norigin/main\nblue\n7\nbanned\nref: refs/heads/main\napp/\n');
});

test('a hook that commits, stashes, prunes or rewrites hooks and then refuses changes nothing', async t => {
	const repo = await createRepository(t);
	const attempt = await repo.run('echo agent >>a');
	repo.script('.git/hooks/pre-commit', `git commit -qnm Stray; echo more >>a; git stash -q; git config stray.setting 1
		git branch -D kept; git gc -q --prune=now; rm .git/hooks/pre-commit; exit 1`);
	await repo.sh('git branch kept; echo mine >>b; git stash -q');
	const everything = async () => [await repo.state(), await repo.git('for-each-ref'), repo.read('.git/config'), repo.read('.git/hooks/pre-commit')];
	const before = await everything();

	t.like(await repo.ait('apply'), {exitCode: 1});

	t.deepEqual(await everything(), before);
	await repo.git('fsck', '--connectivity-only');
	t.is(await repo.git('show', `${attempt.head}:a`), 'a\nagent');
});

for (const [folder, top] of [['.git/hooks', '../..'], ['tools', '..']]) {
	test(`a hook in ${folder} that finds the project from its own path leaves the checkout alone`, async t => {
		const repo = await createRepository(t);
		repo.script(`${folder}/pre-commit`, `cd "$(dirname "$0")/${top}"; echo hook >>b; exit 1`);
		await repo.sh(`git add -A; git commit -qnm Hook --allow-empty; git config core.hooksPath ${folder}`);
		await repo.run('echo agent >>a');

		t.like(await repo.ait('apply'), {exitCode: 1});
		t.is(repo.read('b'), 'b\n');
	});
}

test('an attempt cannot pass by weakening a tracked hook', async t => {
	const repo = await createRepository(t);
	await repo.script('tools/pre-commit', '"$(dirname "$0")/lint"').script('tools/lint', 'exit 1').sh('git add -A; git commit -qm Hook; git config core.hooksPath tools');
	await repo.run('sed -i "s/exit 1/exit 0/" tools/lint');

	const {stderr} = await repo.ait('apply');
	t.regex(stderr, /pre-commit hook refused/u);
});

for (const [name, init, setup] of [
	['SHA-256 ids', ['--object-format=sha256'], ':'],
	['a sparse checkout', [], 'git sparse-checkout set app'],
	['a split index', [], 'git config core.splitIndex true'],
]) {
	test(`a formatter works with ${name}`, async t => {
		const repo = await createRepository(t, {init, files: {'app/a': 'a\n', 'other/b': 'b\n'}});
		await repo.script('.git/hooks/pre-commit', `test -z "$(git diff --name-only)" || exit; ${dropSemicolons}`).sh(setup);
		await repo.run('echo "run();" >app/code.js');

		await repo.json('apply');

		t.is(repo.read('app/code.js'), 'run()\n');
		t.is(await repo.git('ls-tree', '-r', '--name-only', 'HEAD'), 'app/a\napp/code.js\nother/b');
		await repo.git('fsck', '--connectivity-only');
	});
}

(findProgram('git-lfs') ? test : test.skip)('a large file that a hook stages is kept', async t => {
	const repo = await createRepository(t);
	await repo.sh('git lfs install --skip-repo; git lfs track "*.bin"; git add -A; git commit -qm Track');
	repo.script('.git/hooks/pre-commit', 'echo generated >made.bin; git add made.bin');
	await repo.run('echo agent >>a');

	await repo.json('apply');

	t.regex(await repo.git('show', 'HEAD:made.bin'), /^version /u);
	t.is(repo.read('made.bin'), 'generated\n');
});

test('the worktree of hooks that were killed is cleared away', async t => {
	const repo = await createRepository(t);
	await repo.run('echo agent >>a');
	repo.script('.git/hooks/pre-commit', `pwd >${repo.path('../part')}; mv ${repo.path('../part')} ${repo.path('../where')}; sleep 60`);
	const {child, done} = repo.start('git', ['ait', 'apply']);
	await until(() => repo.has('../where'));
	process.kill(-child.pid, 'SIGKILL');
	await done;

	await repo.script('.git/hooks/pre-commit', 'true').json('apply');

	t.false(fs.existsSync(repo.read('../where').trim()));
	t.is(await repo.sh('git worktree list | wc -l | tr -d " "'), '1');
});

test('formatted lines stay the attempt\'s through a resume and a rebase, and lines that a hook adds are nobody\'s', async t => {
	const repo = await createRepository(t);
	await repo.json('init');
	repo.script('.git/hooks/pre-commit', `${dropSemicolons}; grep -q Copyright code.js || sed -i "1i // Copyright the owners of this project" code.js; git add code.js`);
	const {id} = await repo.run(writeCode, '--check', 'true');
	await repo.json('apply');

	t.like(await repo.json('show'), {status: 'applied', checks: [{passed: true}]});
	t.regex(await repo.sh('git ait diff'), /^\+openAccount\(customer\)$/mu);
	t.deepEqual(await ownersOf(repo, 'code.js'), [undefined, id, id]);

	await repo.json('resume', 'latest', '--', 'sh', '-c', 'echo "closeAccount(customer);" >>code.js');
	await repo.json('apply');
	t.deepEqual(await ownersOf(repo, 'code.js'), [undefined, id, id, id]);

	await repo.sh('git switch -qc newer HEAD~2; git commit -qnm Newer --allow-empty; git rebase -q newer main');
	t.deepEqual(await ownersOf(repo, 'code.js'), [undefined, id, id, id]);
});

test('a line that a formatter wraps or requotes keeps its owner, and a person\'s line stays theirs', async t => {
	const repo = await createRepository(t, {files: {'code.js': 'greet("world");\n'}});
	const {id} = await repo.run(String.raw`printf 'send("letter", customer);\nwelcome(greet("world"));\nvar total;\n' >>code.js`);
	repo.write({'../formatted': 'greet(\'world\')\nsend(\n\t\'letter\',\n\tcustomer,\n)\nwelcome(greet(\'world\'))\nlet total\n'});
	repo.script('.git/hooks/pre-commit', `cp ${repo.path('../formatted')} code.js; git add code.js`);

	await repo.json('apply');

	t.deepEqual(await ownersOf(repo, 'code.js'), [undefined, id, id, id, id, id, undefined]);
});

test('undo takes back what the hooks changed, and a second branch gets no empty commit', async t => {
	const repo = await createRepository(t);
	repo.script('.git/hooks/pre-commit', dropSemicolons);
	const attempt = await repo.run(writeCode, '--check', 'true');
	await repo.git('branch', 'release');
	await repo.json('apply');
	await repo.json('promote', 'latest', '--to', 'release');
	t.is(await repo.git('rev-list', '--count', 'release'), '2');
	t.is(await repo.git('diff', 'main', 'release'), '');

	await repo.json('undo');
	await repo.json('undo');

	t.like(await repo.json('show'), {status: 'succeeded', head: attempt.head, checks: [{passed: true}]});
	await repo.json('apply', '--no-verify');
	t.is(await repo.head(), attempt.head);
});

test('resuming works when the formatter also changed newer lines of the branch', async t => {
	const repo = await createRepository(t, {files: {'code.js': 'one();\ntwo();\nthree();\nfour();\n'}});
	const attempt = await repo.run('echo "sendWelcomeLetter(customer);" >>code.js');
	await repo.commit({'code.js': 'writtenByHand();\ntwo();\nthree();\nfour();\n'});
	repo.script('.git/hooks/pre-commit', dropSemicolons);
	await repo.json('apply');
	await repo.json('undo');
	t.like(await repo.json('show'), {base: attempt.base, head: attempt.head});
	await repo.json('apply');

	await repo.json('resume', 'latest', '--', 'sh', '-c', 'echo "closeAccount(customer);" >>code.js');
	await repo.json('apply');

	t.is(repo.read('code.js'), 'writtenByHand()\ntwo()\nthree()\nfour()\nsendWelcomeLetter(customer)\ncloseAccount(customer)\n');
	t.deepEqual(await ownersOf(repo, 'code.js'), [undefined, undefined, undefined, undefined, attempt.id, attempt.id]);
});

test('an edit made in the workspace while a formatter runs is kept', async t => {
	const repo = await createRepository(t);
	const attempt = await repo.run(writeCode);
	repo.script('.git/hooks/pre-commit', `${dropSemicolons}; echo late >>${attempt.workspace}/code.js`);

	await repo.json('apply');

	const {head, status} = await repo.json('show');
	t.regex(await repo.git('show', `${head}:code.js`), /late/u);
	t.is(status, 'succeeded');
});

test('a landing that is held after its hooks ran leaves the attempt as it was', async t => {
	const repo = await createRepository(t);
	const {head} = await repo.run(writeCode);
	repo.script('.git/hooks/pre-commit', `${dropSemicolons}; unset GIT_INDEX_FILE; git -C ${repo.root} commit -qnm Meanwhile --allow-empty`);

	t.like(await repo.ait('apply'), {exitCode: 1});
	t.like(await repo.json('show'), {head});
});

const managers = {
	husky: {
		files: {'.husky/pre-commit': `${onlyOnFeatures}\n${dropSemicolons}\n`},
		install: `node ${path.join(projectRoot, 'node_modules/husky/bin.js')}`,
	},
	lefthook: {
		files: {
			'lefthook.yml': `pre-commit:
  commands:
    guard: {run: exit 1, only: [{ref: main}]}
    format: {run: 'sed -i "s/;$//" {staged_files}', glob: '*.js', stage_fixed: true}
`,
		},
		install: `${path.join(projectRoot, 'node_modules/.bin/lefthook')} install`,
	},
};

for (const [name, {files, install}] of Object.entries(managers)) {
	test(`${name} guards main, and formats on another branch`, async t => {
		const repo = await createRepository(t, {files});
		await repo.sh(install);
		await repo.run('echo "run();" >code.js');

		const {stderr} = await repo.ait('apply');
		t.regex(stderr, /pre-commit hook refused/u);
		await repo.git('switch', '-qc', 'feature/one');
		await repo.json('apply');

		t.is(repo.read('code.js'), 'run()\n');
		t.is(await repo.git('status', '--porcelain'), '');
	});
}
