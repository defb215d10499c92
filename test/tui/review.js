import test from 'ava';
import {fileOf} from '../helpers/attempts.js';
import {endAllAfter} from '../helpers/processes.js';
import {findProgram} from '../helpers/programs.js';
import {createRepository, until} from '../helpers/sandbox.js';
import {keys, openTerminal} from '../helpers/terminal.js';

const browse = (repo, {env, ...options} = {}) => openTerminal(repo, 'git', ['ait'], {
	columns: 120, rows: 35, ...options, env: {AIT_READER: 'git', ...env},
});

const numbered = Array.from({length: 60}, (_, index) => `const value${index + 1} = compute(${index + 1});\n`).join('');
const longLine = `// ${'many words '.repeat(20)}THE END`;

async function createChange(t) {
	const repo = await createRepository(t, {files: {'src/deep/er/a.js': numbered, 'src/b.js': 'let b;\n'}});
	const attempt = await repo.run(`sed -i -e '5s/compute/measure/' -e '50s/compute/measure/' src/deep/er/a.js; echo '${longLine}' >>src/b.js; seq 100 >z.txt`, '--intent', 'Measure');
	return {repo, attempt};
}

function cellAt(terminal, text, offset = 0) {
	const row = terminal.lines().findIndex(line => line.includes(text));
	return terminal.cell(row, terminal.lines()[row].indexOf(text) + offset);
}

const mouse = (button, column, row) => `\u001B[<${button};${column + 1};${row + 1}M`;

test('at 80 by 24, the list has headings and the preview has code', async t => {
	const {repo} = await createChange(t);
	const terminal = browse(repo, {columns: 80, rows: 24});
	t.regex(await terminal.waitFor('+const value5 = measure(5);'), /│ ID +STATUS +INTENT +AGENT +(?:APPLY +)?LINES +AGE │/u);
	await terminal.type('2').waitFor(/@@[^]*let b;/u);
	await terminal.type('1l').waitFor('Workspace');
});

test('words are marked, long lines wrap, and a wide window has the versions side by side', async t => {
	const {repo} = await createChange(t);
	const terminal = browse(repo);
	await terminal.waitFor('Measure');
	await terminal.type(keys.enter).waitFor(/↳ .*THE END/u);
	t.deepEqual(['measure(5)', 'value5 = measure', 'compute(5)'].map(text => cellAt(terminal, text).isInverse() !== 0), [true, false, true]);
	await terminal.type('z').waitFor(screen => !screen.includes('THE END'));
	await terminal.type('/value50', keys.enter, keys.escape).waitFor('n/N hunk');
	await terminal.resize(200, 50).waitFor(/50 -const value50 = compute\(50\); +│ +50 \+const value50 = measure/u);
	await terminal.type('c').waitFor('Comment on src/deep/er/a.js:50.');
	await terminal.type(keys.escape).waitFor(screen => !screen.includes('Comment on'));
	await terminal.type('|').waitFor(/-const value50.*\n.*\+const value50/u);
});

test('the tree, the search and the mouse move through a diff', async t => {
	const {repo} = await createChange(t);
	const terminal = browse(repo, {rows: 20});
	await terminal.waitFor('Measure');
	await terminal.type(keys.enter).waitFor(/│ src\/ .*\n│ {2}M b\.js.*\n│ {2}deep\/er\/.*\n│ {3}M a\.js.*\n│ A z\.txt/u);
	await terminal.type('tjj').waitFor(/╰─ z\.txt /u);
	await terminal.type(keys.enter, '/MEASURE').waitFor('/MEASURE: 0 lines');
	await terminal.type('\u0015measure', keys.enter).waitFor('/measure: 1 of 2 lines');
	t.is(cellAt(terminal, 'measure(5)').getFgColor(), 3);
	await terminal.type('n').waitFor(/measure\(50\)[^]*2 of 2 lines/u);
	await terminal.type(mouse(0, 5, 2)).waitFor(/src\/b\.js .* 1–\d+ of/u);
	await terminal.type(mouse(65, 60, 5), mouse(65, 60, 5)).waitFor(/ 7–\d+ of/u);
	await terminal.type('qqq').done;
	t.is(terminal.emulator.modes.mouseTrackingMode, 'none');
});

test('hunks and files are picked and applied, and the rest stays', async t => {
	const {repo, attempt} = await createChange(t);
	const terminal = browse(repo);
	await terminal.waitFor('Measure');
	await terminal.type(keys.enter).waitFor('@@');
	await terminal.type('nnp]P').waitFor('Picked: 2 hunks in 2 files');
	await terminal.type('a').waitFor(`Apply 2 hunks in 2 files of ${attempt.shortId}`);
	await terminal.type('y').waitFor(/Applied part of[^]*Left: 2 files \+2 -1/u);
	t.deepEqual([repo.read('src/deep/er/a.js'), repo.read('src/b.js'), repo.has('z.txt')], [numbered.replace('compute(50)', 'measure(50)'), 'let b;\n', true]);
	await terminal.waitFor(screen => screen.includes('─ 2 files') && !screen.includes('Picked'));
	await terminal.type('a').waitFor('Apply the rest');
	await terminal.type('y').waitFor(/Applied \w{8} to main.* 2 files \+2 -1/u);
});

test('a line gets a comment, the agent gets that, and only its answer is new; the editor opens at a line', async t => {
	const repo = await createRepository(t);
	const {id} = await repo.run(String.raw`if [ -e c ]; then printf "%s\n" "$AIT_PROMPT" >answer; else seq 5 >c; fi`, '--intent', 'Count');
	repo.script('../bin/edit', 'echo "$1" >>"$2"');
	const terminal = browse(repo, {env: {EDITOR: 'edit'}});
	await terminal.waitFor('Count');
	await terminal.type(keys.enter).waitFor('@@');
	await terminal.type('c').waitFor('put the cursor on a line');
	await terminal.type('jjjjcToo low', keys.enter).waitFor(/\+3 .*\n.*┃ Tester: Too low[^]*1 open comment/u);
	await terminal.type('C').waitFor('Send 1 comment');
	await terminal.type('y').waitFor(/Tester \(sent\): Too low[^]*✓ Done/u);
	t.regex(await fileOf(repo, await repo.json('show', id), 'answer'), /c:3\n> 3\nToo low/u);
	await terminal.type('v').waitFor(screen => /since your last look[^]*A answer/u.test(screen) && !screen.includes('A c '));
	await terminal.type('v').waitFor('A c ');
	await terminal.type(']jjje').waitFor('Saved.');
	t.is(await fileOf(repo, await repo.json('show', id), 'c'), '1\n2\n3\n4\n5\n+2');
});

(findProgram('tmux') ? test : test.skip)('an attempt is started and joined without leaving', async t => {
	const repo = await createRepository(t);
	endAllAfter(t, repo);
	const terminal = browse(repo);
	await terminal.waitFor('No attempts yet');
	await terminal.type('o\u0015no-such-program', keys.enter).waitFor(/Not done[^]*Command not found/u);
	await terminal.type('o\u0015-m Greet sh -c \'echo Who?; read -r name; echo "$name" >name\'', keys.enter).waitFor(/running +Greet[^]*Started/u);
	await terminal.type('A').waitFor(/^Who\?[^]*Ctrl-b d/mu);
	await terminal.type('Me\r').waitFor(/succeeded +Greet/u);
	await until(async () => repo.json('show').then(({head}) => head));
	t.is(await fileOf(repo, await repo.json('show'), 'name'), 'Me');
});
