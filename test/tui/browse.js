import test from 'ava';
import {engines} from '../helpers/nodegit.js';
import {createRepository} from '../helpers/sandbox.js';
import {keys, openTerminal} from '../helpers/terminal.js';

const browse = (repo, options) => openTerminal(repo, 'git', ['ait'], {...options, env: {AIT_READER: 'git', ...options?.env}});

/** Every row but the footer ends in a border, in the last column. */
const isFramed = terminal => terminal.lines().slice(0, -1).every((_, row) => /^[╮│┃╯]$/u.test(terminal.cell(row, terminal.emulator.cols - 1).getChars()));

const cellsOf = terminal => terminal.lines().flatMap((_, row) => Array.from({length: terminal.emulator.cols}, (_, column) => terminal.cell(row, column)));

for (const [engine, test] of engines) {
	async function browseWith(repo, options) {
		const terminal = browse(repo, {...options, env: {AIT_READER: engine}});
		await terminal.waitFor(new RegExp(` ${engine}$`, 'u'));
		return terminal;
	}

	test(`${engine}: pick an attempt, and read its overview, diff and output`, async t => {
		const repo = await createRepository(t);
		const older = await repo.run('echo changed > a; echo hello there; git commit -qam "Reword a"', '--intent', 'Fix token expiry');
		const newer = await repo.run('echo new > c', '--intent', 'Add a cache');
		const terminal = await browseWith(repo);
		t.regex(await terminal.waitFor(newer.id), new RegExp(String.raw`${newer.shortId} ✓ succeeded Add a cache .*\+1 -0.*\n.*${older.shortId}`, 'u'));
		t.true(terminal.isAlternateScreen);
		t.regex(await terminal.type(keys.down).waitFor(`${older.head.slice(0, 7)} Reword a`), /2 of 2/u);
		t.truthy(terminal.cell(3, 4).isInverse());
		t.regex(await terminal.type(keys.enter).waitFor('+changed'), new RegExp(String.raw`1 +-a .*\n.* 1 \+changed[^]* ${engine}$`, 'u'));
		await terminal.type(keys.tab).waitFor('No conversation was recorded');
		await terminal.type(keys.tab).waitFor('│ hello there');
		await terminal.type('2K').waitFor('+new');
		await terminal.type(keys.escape).waitFor('1 of 2');
		await terminal.type('?').waitFor('Next and previous hunk');
		await terminal.type('q').waitFor('1 of 2');
		t.like(await terminal.type('q').done, {exitCode: 0});
		t.is(terminal.scrollback(), '');
		t.notRegex(terminal.raw, /Warning/u);
	});

	test(`${engine}: a diff of 50,000 lines scrolls, pans and jumps`, async t => {
		const repo = await createRepository(t);
		await repo.run('seq 50000 > long; seq -s " " 100 > wide; seq 40 > z');
		const terminal = await browseWith(repo);
		await terminal.type(keys.enter).waitFor('20 +20');
		await terminal.type(keys.pageDown).waitFor('28–54 of');
		await terminal.type(']').waitFor('│ A wide');
		t.regex(await terminal.type('l').waitFor('+9 10 11'), /│ A wide/u);
		await terminal.type('hkk').waitFor('50000 +50000');
		await terminal.type('G').waitFor('40 +40');
		t.regex(await terminal.type('gn').waitFor(/│ A wide[^]*╰─ wide /u), new RegExp(` ${engine}$`, 'u'));
	});

	test(`${engine}: odd text keeps the frame whole, and escape sequences are only shown`, async t => {
		const repo = await createRepository(t);
		const attack = '\u001B]0;owned\u0007\u001B[41m\u001B[2J';
		repo.sandbox.folder.write({
			'new/text': `${attack}\n\ttab\tstop\n${'漢字'.repeat(60)}\nx${'漢字'.repeat(60)}\ne\u0301 zero\u200Bwidth\r\n\u202Eback\n`, 'new/name\u001B[41m\n': 'x\n', 'new/image': '\0\u0001',
		});
		await repo.run('cp "$HOME"/../new/* .; cat text', '--intent', `漢字 ${attack}`);
		const terminal = await browseWith(repo);
		await terminal.waitFor('漢字 ^[]0;owned^G');
		await terminal.waitFor(() => isFramed(terminal));
		const screen = await terminal.type(keys.enter).waitFor('<U+202E>back');
		for (const text of ['+^[]0;owned^G^[[41m^[[2J', '+    tab stop', 'name^[[41m^J', 'Binary file, not shown', 'width^M']) {
			t.true(screen.includes(text), `No ${text}`);
		}

		t.true(isFramed(terminal));
		await terminal.type('4').waitFor('│     tab stop');
		t.true(isFramed(terminal));
		t.false(['\u001B]', '\u001B[41m', '\u001B[2J', '\u0007', '\u202E'].some(sequence => terminal.raw.includes(sequence)));
	});

	test(`${engine}: the empty screen says what to do, and follows an attempt as it runs`, async t => {
		const repo = await createRepository(t);
		const terminal = await browseWith(repo, {columns: 80, rows: 24});
		await terminal.waitFor('git ait run --intent "What to do" -- COMMAND');
		const script = 'after() { until [ -e "$HOME/$1" ]; do sleep 0.1; done; }; echo begun; after one; seq 100; after two; echo done > c';
		const running = repo.run(script, '--intent', 'Take a while');
		await terminal.waitFor(/● running +Take a while/u);
		await terminal.type('4').waitFor('│ begun');
		repo.sandbox.folder.write({'home/one': ''});
		await terminal.waitFor('│ 100 ');
		await terminal.type('2').waitFor('No changes yet.');
		repo.sandbox.folder.write({'home/two': ''});
		await running;
		t.regex(await terminal.waitFor('+done'), /Take a while/u);
		await terminal.waitFor('✓ succeeded');
	});

	test(`${engine}: a read that hangs blocks no key`, async t => {
		const repo = await createRepository(t);
		await repo.run('echo first > c');
		await repo.run('echo second > c');
		// The reader waits at a pipe in place of the object, as it would at a stalled disk.
		const object = await repo.sh(String.raw`echo second | git hash-object --stdin | sed 's|..|.git/objects/&/|'`);
		await repo.sh(`rm -f ${object}; mkfifo ${object}`);
		const terminal = await browseWith(repo);
		await terminal.waitFor('succeeded');
		await terminal.type('2').waitFor('Reading…');
		await terminal.type('j').waitFor('+first');
		t.like(await terminal.type('q').done, {exitCode: 0});
		await repo.sh(`exec 3<>${object}; rm ${object}`);
	});
}

test('without a terminal, or with a format, it prints the list', async t => {
	const repo = await createRepository(t);
	const {id} = await repo.run('echo c > c');
	t.like(await repo.ait(), {exitCode: 0});
	for (const command of ['git ait | cat', 'git ait < /dev/null', 'git ait --format text', 'TERM=dumb git ait', 'git ait --json', 'git ait browse --json']) {
		const terminal = openTerminal(repo, 'sh', ['-c', command], {rows: 90});
		t.like(await terminal.done, {exitCode: 0});
		t.true(terminal.screen().includes(command.includes('json') ? `"id": "${id}"` : 'STATUS'), `No list from ${command}`);
		t.false(terminal.raw.includes('?1049h'));
	}
});

test('a wrong AIT_READER is one line, and nodegit that cannot be used says why', async t => {
	const repo = await createRepository(t, {init: ['--object-format=sha256']});
	await repo.run('echo new > c');
	const wrong = browse(repo, {env: {AIT_READER: 'svn'}});
	t.like(await wrong.done, {exitCode: 2});
	t.is(wrong.screen(), 'git ait: AIT_READER takes git or nodegit, not "svn".');
	const terminal = browse(repo, {env: {AIT_READER: 'nodegit'}});
	await terminal.waitFor('Reading with git, not nodegit: it cannot read a sha256 repository');
	t.regex(await terminal.type(keys.enter).waitFor('+new'), / git$/u);
});

test('it fits every size from 60×15, and has no colour with NO_COLOR', async t => {
	const repo = await createRepository(t);
	await repo.run('echo c > c', '--intent', 'A long intent '.repeat(5));
	const terminal = browse(repo, {columns: 60, rows: 15, env: {NO_COLOR: '1', CI: 'true'}});
	await terminal.waitFor('succeeded');
	for (const [columns, rows] of [[160, 40], [80, 24], [140, 15], [60, 15]]) {
		await terminal.resize(columns, rows).waitFor(() => isFramed(terminal) && /\? help +q quit/u.test(terminal.lines().at(-1)));
		t.is(terminal.lines()[0].includes('Overview'), columns >= 140);
	}

	t.true(cellsOf(terminal).every(cell => cell.isFgDefault() && cell.isBgDefault()));
	t.truthy(terminal.cell(2, 4).isInverse());
	await terminal.resize(20, 5).waitFor('Window too small');
	await terminal.resize(60, 15).type('?G').waitFor('Suspend');
	t.false(terminal.raw.includes('\u001B[3J'));
});

test('colours come from the terminal\'s palette, on its own background', async t => {
	const repo = await createRepository(t);
	await repo.run('echo new > a');
	const terminal = browse(repo);
	await terminal.waitFor('succeeded');
	await terminal.type('2').waitFor('+new');
	const cells = cellsOf(terminal);
	t.true(cells.every(cell => cell.isBgDefault() && (cell.isFgDefault() || (cell.getFgColor() >= 1 && cell.getFgColor() <= 6))));
	const row = terminal.lines().findIndex(line => line.includes('+new'));
	const added = terminal.cell(row, terminal.lines()[row].indexOf('+new'));
	t.deepEqual([added.getFgColor(), added.isDim(), added.isBold()], [2, 0, 0]);
});

test('a fetched attempt appears, and a damaged one hides no other', async t => {
	const repo = await createRepository(t);
	await repo.withOrigin();
	const colleague = await repo.colleague();
	const terminal = browse(colleague);
	await terminal.waitFor('No attempts yet');
	await repo.run('echo shared > c', '--intent', 'From afar');
	await repo.sh(`git update-ref refs/ait/attempts/${'0'.repeat(26)} HEAD; git push -q origin 'refs/ait/*'`);
	await colleague.git('fetch', 'origin', 'refs/ait/attempts/*:refs/ait/attempts/*');
	await terminal.waitFor(/From afar.*\n.*00000000 ! unreadable/u);
	await terminal.type('g2').waitFor('but not its code');
	await colleague.git('fetch', 'origin', 'refs/ait/*:refs/ait/*');
	await terminal.waitFor('+shared');
	t.regex(await terminal.type('j').waitFor('is damaged'), /2 of 2/u);
});

test('10,000 attempts scroll from end to end', async t => {
	const repo = await createRepository(t);
	const {id} = await repo.run('echo c > c', '--intent', 'One of many');
	const oid = await repo.git('rev-parse', `refs/ait/attempts/${id}`);
	repo.write({'.git/packed-refs': Array.from({length: 9999}, (_, index) => `${oid} refs/ait/attempts/${String(index).padStart(26, '0')}\n`).join('')});
	const terminal = browse(repo);
	await terminal.waitFor('1 of 10000');
	await terminal.type('G').waitFor('00000000 ✓ succeeded One of many');
	t.regex(await terminal.type('k'.repeat(500)).waitFor('00000500 ✓'), /9500 of 10000/u);
});
