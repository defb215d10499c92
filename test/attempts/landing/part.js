import fs from 'node:fs';
import test from 'ava';
import {collectGarbage, pathsOf, startWaiting} from '../../helpers/attempts.js';
import {promptsOf} from '../../helpers/conversation.js';
import {createRepository} from '../../helpers/sandbox.js';

const numbers = Array.from({length: 40}, (_, index) => `line ${index + 1}\n`).join('');
const createNumbered = async t => createRepository(t, {files: {'n.txt': numbers, a: 'a\n', 'src/old.js': numbers.replaceAll('line', 'old')}});
const changedLines = async (repo, ...range) => repo.sh(`git diff -U0 ${range.join(' ')} | sed -n '/^+[^+]/s/^+//p'`);

test('paths land alone, the attempt stays undecided, and a later apply lands and reports the rest', async t => {
	const repo = await createNumbered(t);
	const {id, workspace} = await repo.run('seq 100 130 >src/big.js; git mv src/old.js src/new.js; echo one >small', '--prompt', 'Do three things');
	const first = await repo.at('src').json('apply', id, '--', 'b*.js', 'new.js');
	t.like(first, {
		status: 'succeeded', landings: [], workspace, landing: {result: 'applied', partial: true},
	});
	t.deepEqual(pathsOf(first.landing), ['src/big.js', 'src/new.js']);
	t.deepEqual([repo.has('small'), repo.has('src/old.js'), await repo.git('status', '--porcelain')], [false, false, '']);
	t.like(await repo.json('why', 'src/big.js:3'), {prompt: 'Do three things'});

	// Nearly all of its lines have landed, also in a commit that was made anew.
	await repo.sh('git commit -q --amend -m Reworded; git ait relink; git ait cleanup --apply');
	await collectGarbage(repo);
	t.like(await repo.json('show', id), {status: 'succeeded', workspace});
	t.regex(await repo.git('ait', 'list'), /part applied/u);
	t.is(await repo.git('ait', 'diff', id, '--name-only'), 'small');
	t.is(await repo.git('ait', 'diff', id, '--all', '--name-only'), 'small\nsrc/big.js\nsrc/new.js');
	t.regex(await repo.git('ait', 'apply', id), /^Applied \w{8} to main as 1 commit, now at \w+: 1 file \+1 -0$/u);
	t.like(await repo.json('show', id), {status: 'applied', workspace: null});
	t.deepEqual(await promptsOf(repo, 'small'), ['Do three things']);
});

test('a path with nothing in it is refused, and paths that cover everything are a whole apply', async t => {
	const repo = await createNumbered(t);
	const {id, shortId} = await repo.run('echo x >>a; echo y >b');
	const before = await repo.state();
	const refused = await repo.ait('apply', id, '--', 'a', 'typo');
	t.like(refused, {exitCode: 2});
	t.regex(refused.stderr, /"typo"/u);
	t.like(await repo.json('apply', id, '--dry-run', '--', 'a'), {partialLandings: [], landing: {result: 'ready', partial: true}});
	t.deepEqual(await repo.state(), before);
	t.like(await repo.json('apply', '--dry-run', '--', shortId), {landing: {result: 'ready', partial: false}});
	await repo.json('apply', '--', 'a');
	t.like(await repo.json('apply', id, '--', 'b'), {status: 'applied', workspace: null, landing: {partial: false}});
});

test('--patch asks as git does, from a pipe, and the rest lands beside a hunk that was split and since edited', async t => {
	const repo = await createNumbered(t);
	const {id} = await repo.run(String.raw`sed -i -e '2s/.*/first/' -e '4s/.*/second/' -e '30s/.*/third/' n.txt; echo new >z`, '--prompt', 'Edit');
	const before = await repo.state();
	t.regex(await repo.must('git', ['ait', 'apply', id, '-p'], {input: 'n\nq\n'}), /Nothing was picked/u);
	t.deepEqual(await repo.state(), before);

	const {stdout} = await repo.ait('apply', id, '-p', '--json', {input: 's\ny\nn\ny\nq\n'});
	t.like(JSON.parse(stdout), {status: 'succeeded', landing: {partial: true}});
	t.is(await changedLines(repo, 'HEAD~', 'HEAD'), 'first\nthird');
	await repo.commit({'n.txt': repo.read('n.txt').replace('third', 'mine')});
	t.regex(await repo.git('ait', 'apply', id), /2 files \+2 -1$/u);
	t.is(await changedLines(repo, 'HEAD~3', 'HEAD'), 'first\nsecond\nmine\nnew');
	const prompts = await promptsOf(repo, 'n.txt');
	t.deepEqual([prompts[1], prompts[3], prompts[29]], ['Edit', 'Edit', null]);
});

test('a line that a person writes while picking is not the agent\'s', async t => {
	const repo = await createNumbered(t);
	const {id} = await repo.run(String.raw`sed -i '20a const total = addUp(prices, taxes);\nconst shown = format(total, locale);' n.txt`, '--prompt', 'Add');
	await repo.must('git', ['ait', 'apply', id, '-p'], {input: 'e\n', env: {GIT_EDITOR: String.raw`sed -i '/^+const shown/a +alert("A person wrote this");'`}});
	const prompts = await promptsOf(repo, 'n.txt');
	t.deepEqual(prompts.slice(20, 23), ['Add', 'Add', null]);
});

test('a part can be undone, left uncommitted, or followed by more work and a rebase', async t => {
	const repo = await createNumbered(t);
	const {id} = await repo.run('echo "const first = compute(input);" >one; echo two >two', '--prompt', 'Write');
	const before = await repo.state();
	await repo.json('apply', id, '--', 'one');
	t.like(await repo.json('undo'), {partialLandings: [], undo: {action: 'apply', result: 'undone'}});
	t.deepEqual(await repo.state(), before);

	await repo.json('apply', id, '--no-commit', '--', 'one');
	await repo.git('commit', '--quiet', '--message', 'Mine');
	t.deepEqual(await promptsOf(repo, 'one'), ['Write']);
	await repo.json('resume', id, '--', 'sh', '-c', 'echo changed >one');
	t.deepEqual(pathsOf(await repo.json('rebase', id)), ['one', 'two']);
	await repo.json('apply', id);
	t.deepEqual([repo.read('one'), repo.read('two')], ['changed\n', 'two\n']);
});

test('--now lands what a running attempt has, and leaves its workspace as it is', async t => {
	const repo = await createNumbered(t);
	const {attempt: {id}, workspace, finish} = await startWaiting(repo, 'echo c >c; git add c; git commit -qm "Add c"; echo staged >d; git add d; echo draft >e');
	t.regex(await repo.ait('apply', id).then(({stderr}) => stderr), /still running[^]*--now/u);
	const inWorkspace = await workspace.state();
	t.like(await repo.json('apply', id, '--now'), {status: 'running', landing: {result: 'applied', partial: true}});
	t.like(await repo.json('undo'), {status: 'running', partialLandings: []});
	await repo.json('apply', id, '--now', '--', 'd');
	await repo.json('apply', id, '--now');
	t.like(await repo.json('apply', id, '--now'), {landing: {result: 'present'}});
	t.deepEqual([repo.read('c'), repo.read('d'), repo.read('e'), await workspace.state()], ['c\n', 'staged\n', 'draft\n', inWorkspace]);

	workspace.write({e: 'final\n'});
	t.like(await finish(), {exitCode: 0});
	t.regex(await repo.git('ait', 'apply', id), /1 file \+1 -1$/u);
	t.is(repo.read('e'), 'final\n');
	t.like(await repo.json('why', 'd:1'), {attempts: [{id}]});
});

test('--now holds what is in the middle of a conflict', async t => {
	const repo = await createNumbered(t);
	const {attempt: {id}, finish} = await startWaiting(repo, String.raw`printf '<<<<<<< a\nx\n=======\ny\n>>>>>>> b\n' >a`);
	const {exitCode, stdout} = await repo.ait('apply', id, '--now', '--json');
	t.like({...JSON.parse(stdout), exitCode}, {exitCode: 1, landing: {obstacle: {kind: 'unfinished'}}});
	await finish();
});

test('edits elsewhere in a file stay staged or unstaged through apply and undo, and hold what is automatic', async t => {
	const repo = await createNumbered(t);
	await repo.sh('sed -i "1s/.*/staged/" n.txt; git add n.txt; sed -i "10s/.*/unstaged/" n.txt; chmod +x n.txt');
	const before = await repo.state();
	const script = 'sed -i "40s/.*/agent/" n.txt';
	const {id, landing} = await repo.run(script, '--apply', 'auto');
	t.like(landing, {result: 'held', obstacle: {kind: 'overlap'}});
	t.like(await repo.ait('land', id), {exitCode: 1});
	t.deepEqual(await repo.state(), before);

	await repo.json('apply', id);
	t.deepEqual([await changedLines(repo, 'HEAD~', 'HEAD'), await changedLines(repo, '--cached'), await changedLines(repo)], ['agent', 'staged', 'unstaged']);
	t.regex(await repo.git('diff', '--summary'), /mode change 100644 => 100755/u);
	await repo.json('undo');
	t.deepEqual(await repo.state(), before);

	for (const spoil of [() => repo.write({'n.txt': numbers.replace('line 40', 'mine')}), () => fs.rmSync(repo.path('n.txt'))]) {
		spoil();
		const spoilt = await repo.state();
		t.like(await repo.ait('apply', id), {exitCode: 1});
		t.deepEqual(await repo.state(), spoilt);
	}
});

test('a resumed attempt that has landed goes on from the branch, and lands under its own title', async t => {
	const repo = await createNumbered(t);
	const {id, head} = await repo.run('echo one >one', '--prompt', 'First thing');
	await repo.json('apply', id);
	await repo.commit({mine: 'mine\n'});
	t.like(await repo.json('resume', id, '--prompt', 'Only a question', '--', 'test', '-e', 'mine'), {status: 'applied', head, exitCode: 0});
	t.deepEqual(pathsOf(await repo.json('resume', id, '--prompt', 'Second thing', '--', 'cp', 'mine', 'two')), ['two']);
	await repo.json('apply', id);
	t.is(await repo.git('log', '-1', '--format=%s'), 'Second thing');
	t.deepEqual([await promptsOf(repo, 'one'), await promptsOf(repo, 'two')], [['First thing'], ['Second thing']]);
});

test('a landing that is undone after a resume from it lands again with the rest', async t => {
	const repo = await createNumbered(t);
	const {id} = await repo.run('echo one >one');
	await repo.commit({mine: 'mine\n'});
	await repo.json('apply', id);
	await repo.json('resume', id, '--', 'cp', 'mine', 'two');
	await repo.json('undo');
	await repo.json('apply', id);
	t.deepEqual([repo.read('one'), repo.read('two')], ['one\n', 'mine\n']);
});

test('one that cannot follow its branch says that it is behind', async t => {
	const repo = await createNumbered(t);
	const {id} = await repo.run('echo one >one');
	await repo.json('apply', id, '--no-commit');
	await repo.commit({one: 'rewritten\n'});
	const {exitCode, stderr} = await repo.ait('resume', id, '--', 'grep', '-q', 'one', 'one');
	t.is(exitCode, 0);
	t.regex(stderr, /1 commit behind its branch/u);
});
