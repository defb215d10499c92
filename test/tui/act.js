import test from 'ava';
import {fileOf, pathsOf} from '../helpers/attempts.js';
import {Conversation, personsFile, repositoryInPlace} from '../helpers/conversation.js';
import {engines} from '../helpers/nodegit.js';
import {createRepository} from '../helpers/sandbox.js';
import {openTerminal, keys} from '../helpers/terminal.js';

const browse = (repo, {env, ...options} = {}, ...arguments_) => openTerminal(repo, 'git', ['ait', ...arguments_], {columns: 110, ...options, env: {AIT_READER: 'git', SHELL: '/bin/sh', ...env}});

for (const [engine, test] of engines) {
	test(`${engine}: see what would apply, compare two, apply, undo and discard`, async t => {
		const repo = await createRepository(t, {files: {'a.js': 'let a;\n'}});
		const first = await repo.run('echo "const first = 1;" >a.js', '--intent', 'First');
		const second = await repo.run('echo "const second = 2;" >a.js', '--intent', 'Second');
		const terminal = browse(repo, {env: {AIT_READER: engine}});
		await terminal.waitFor(new RegExp(String.raw`Second .*clean.*\n.*First .*clean[^]*Applies +cleanly to main[^]* ${engine}$`, 'u'));
		await terminal.type('J'.repeat(30)).waitFor(`${first.shortId} a.js  First`);
		await terminal.type('mjm', keys.enter).waitFor(/In common +a\.js[^]*-const second = 2;.*\n.*\+const first = 1;/u);
		const row = terminal.lines().findIndex(line => line.includes('+const'));
		t.deepEqual(['+const', 'const', 'first'].map(word => terminal.cell(row, terminal.lines()[row].indexOf(word)).getFgColor()), [2, 5, 2]);

		await terminal.type('q1an').waitFor('2 of 2');
		t.is(repo.read('a.js'), 'let a;\n');
		await terminal.type('a').waitFor(`Apply ${first.shortId} to your checkout?`);
		await terminal.type('y').waitFor(/Second .*conflict[^]*✓ Done[^]*Applied \w{8} to main/u);
		t.is(repo.read('a.js'), 'const first = 1;\n');
		await terminal.type('kay').waitFor(/✗ Not done[^]*conflicts with main/u);
		await terminal.type('juy').waitFor('Undid the apply');
		t.is(repo.read('a.js'), 'let a;\n');
		await terminal.type('kdquite wrongg').waitFor('Reason: quite wrongg');
		await terminal.type(keys.backspace, keys.enter).waitFor('Discarded');
		t.like(await repo.json('show', second.id), {status: 'discarded', discardReason: 'quite wrong'});
	});
}

test('filter as you type, by words or a query, and group by intent', async t => {
	const repo = await createRepository(t);
	const oldest = await repo.run('echo x >>a', '--intent', 'Token expiry');
	await repo.run('echo x >>b', '--intent', 'Footer');
	const newest = await repo.run('echo y >>a', '--intent', 'Token expiry', '--check', 'false');
	const terminal = browse(repo, {columns: 60, rows: 15});
	await terminal.waitFor('1 of 3');
	await terminal.type('i').waitFor(new RegExp(String.raw`│ Token expiry .*\n│ +${newest.shortId}.*\n│ +${oldest.shortId}.*\n│ Footer`, 'u'));
	await terminal.type('jj').waitFor('3 of 3');
	await terminal.type('/TOK').waitFor('1 of 2');
	await terminal.type('\u0015chekcs = failed').waitFor('did you mean');
	await terminal.type('\u0015checks = none and files = a', keys.enter).waitFor(new RegExp(`${oldest.shortId}[^]*1 of 1`, 'u'));
	await terminal.type('/x').waitFor('Nothing matches.');
	t.regex(await terminal.type(keys.escape).waitFor(' of 3'), /Attempts by intent/u);
});

test('a shell and a resumed command get the terminal, and the browser comes back; then rewind and sync', async t => {
	const repo = await createRepository(t);
	const origin = await repo.withOrigin();
	const {id} = await repo.run('if [ -t 0 ]; then echo asking; read -r line; echo "$line" >>typed; else echo one >c; fi');
	const terminal = browse(repo);
	await terminal.waitFor('succeeded');
	await terminal.type('s').waitFor('Type exit to go back');
	t.false(terminal.isAlternateScreen);
	await terminal.type('echo two >c; echo "one $((1 + 1))"\r').waitFor('one 2');
	await terminal.type('exit\r').waitFor('Saved.');
	await terminal.type('ry').waitFor(/^asking$/mu);
	await terminal.type('héllo\r').waitFor(/✓ Done[^]*A typed/u);
	t.is(await fileOf(repo, await repo.json('show'), 'typed'), 'héllo');
	await terminal.type('5').waitFor(/○ 1 .*\n.*○ 2 .*\n.*● 3 /u);
	await terminal.type('N').waitFor('+two');
	await terminal.type('wy').waitFor('Rewound');
	t.deepEqual(pathsOf(await repo.json('show')), ['c']);
	await terminal.type('Sy').waitFor(/✓ Done[^]*Pushed to origin/u);
	t.deepEqual(await origin.refs('refs/ait/attempts'), [`refs/ait/attempts/${id}`]);
	t.like(await terminal.type('qq').done, {exitCode: 0});
	t.false(terminal.isAlternateScreen);
});

test('blame goes from a line to its prompt, and back', async t => {
	const repo = await createRepository(t);
	const {shortId} = await repo.run('echo written >>a', '--prompt', 'Please extend a\u001B[2J', '--apply', 'auto');
	const terminal = browse(repo, {}, 'blame', 'a', '--interactive');
	await terminal.waitFor('No recorded attempt wrote this line');
	await terminal.type('n').waitFor(new RegExp(String.raw`${shortId} shell +2 +written[^]*Prompt +Please extend a\^\[\[2J`, 'u'));
	await terminal.type(keys.enter).waitFor(/Conversation[^]*│ Prompt.*\n│ +Please extend a/u);
	await terminal.type('q').waitFor('open its attempt');
	t.like(await terminal.type('q').done, {exitCode: 0});
});

test('a conversation in the checkout appears by itself, and a turn of it is taken back', async t => {
	const repo = await repositoryInPlace(t);
	const terminal = browse(repo);
	await terminal.waitFor('No attempts');
	const agent = new Conversation(repo);
	await agent.append('Keep this', 'a.js', 'const kept = 1;\n');
	await agent.append('Spoil it', 'a.js', 'const spoilt = 1;\n');
	await terminal.waitFor('Answer to: Spoil it');
	await terminal.type('a').waitFor('in your checkout already');
	await terminal.type('5').waitFor('+const spoilt');
	await terminal.type('N').waitFor('+const kept');
	await terminal.type('w').waitFor('Take back the turns after 1');
	await terminal.type('y').waitFor('Rewound');
	t.is(repo.read('a.js'), `${personsFile}const kept = 1;\n`);
});
