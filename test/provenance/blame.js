import fs from 'node:fs';
import test from 'ava';
import {addGitAiNote, gitAiNote, gitAiSession} from '../helpers/git-ai.js';
import {plantLinks} from '../helpers/planted-attempts.js';
import {createRepository} from '../helpers/sandbox.js';
import {openTerminal} from '../helpers/terminal.js';

async function blamed(repo, field, ...arguments_) {
	const lines = await repo.json('blame', ...arguments_);
	return lines.map(line => line[field]);
}

test('each line keeps its owner through a person\'s edits and a rename, committed or not', async t => {
	const repo = await createRepository(t, {files: {'src/a': 'one\ntwo\n'}});
	const first = await repo.head();
	const {id, shortId} = await repo.run(String.raw`printf 'three\nfour\nfive\n' >>src/a`);
	await repo.json('apply', id);
	const landed = await repo.head();
	await repo.sh('git mv src/a src/b');
	const edited = await repo.commit({'src/b': 'one\ntwo\nthree\nFOUR\nfive\n'});
	repo.write({'src/b': 'zero\none\ntwo\nthree\nFOUR\nfive\n'});

	const lines = await repo.at('src').json('blame', 'b');
	t.deepEqual(lines.map(({line, commit, attempt, text}) => [line, commit, attempt, text]), [
		[1, null, null, 'zero'], [2, first, null, 'one'], [3, first, null, 'two'], [4, landed, id, 'three'], [5, edited, null, 'FOUR'], [6, landed, id, 'five'],
	]);
	t.like(lines[3], {
		source: 'ait', agent: 'shell', model: null, author: 'Tester <tester@example.com>', originalPath: 'src/a', originalLine: 3,
	});
	const text = await repo.git('ait', 'blame', 'src/b', '-L1,1', '-L', '4,+2');
	t.deepEqual(text.replaceAll(/\d{4}-\d\d-\d\d/gu, 'YYYY-MM-DD').split('\n'), [
		'0000000 src/b                (Not committed            1) zero',
		`${landed.slice(0, 7)} src/a ${shortId} shell (Tester        YYYY-MM-DD 4) three`,
		`${edited.slice(0, 7)} src/b                (Tester        YYYY-MM-DD 5) FOUR`,
	]);
	t.deepEqual(await blamed(repo, 'attempt', repo.path('src/b'), 'HEAD'), [null, null, id, null, id]);
	for (const words of [['src/a', 'HEAD~'], ['HEAD~', 'src/a'], ['HEAD~', '--', 'src/a']]) {
		t.deepEqual(await blamed(repo, 'attempt', ...words), [null, null, id, id, id]);
	}

	await repo.sh('git clone -q --depth=1 --no-local . ../shallow');
	const shallow = repo.at('../shallow');
	await plantLinks(shallow, '1', [{commit: edited}]);
	t.deepEqual(await blamed(shallow, 'attempt', 'src/b'), [null, null, null, null, null]);
	t.like(await shallow.ait('blame', 'src/b'), {stderr: 'This clone is shallow, so its oldest lines cannot be traced; git fetch --unshallow gets their history.\n'});
	t.deepEqual(await shallow.json('export'), []);
});

test('a commit that mixes attempts, git-ai\'s agents and a person is exact to the line', async t => {
	const repo = await createRepository(t, {files: {'my file': '1\n2\n3\n4\n5\n6\n'}, init: ['--object-format=sha256']});
	const commit = await repo.head();
	const one = await plantLinks(repo, '1', [{commit, lines: [{path: 'my file', ranges: [[1, 1], [3, 3]]}]}], {agent: 'codex'});
	const two = await plantLinks(repo, '2', [{commit, lines: [{path: 'my file', ranges: [[2, 2]]}]}], {agent: 'gemini'});
	await addGitAiNote(repo, gitAiNote(['"my file"', '  s_1::t_1 3-5', '  h_1 5'], {sessions: {s_1: gitAiSession('claude')}, humans: {h_1: {author: 'Tester'}}}));
	const later = await repo.commit({'my file': '0\n1\n2\n3\n4\n5\n6\n'});
	await addGitAiNote(repo, 'Not a note of that format');

	const {stdout, stderr} = await repo.ait('blame', 'my file', '--json');
	const nobody = [null, null, null];
	t.deepEqual(JSON.parse(stdout).map(({attempt, agent, source}) => [attempt, agent, source]), [
		nobody, [one, 'codex', 'ait'], [two, 'gemini', 'ait'], [one, 'codex', 'ait'], [null, 'claude-code', 'git-ai'], nobody, nobody,
	]);
	t.regex(stderr, new RegExp(`^Skipped what git-ai noted on ${later.slice(0, 7)}: damaged`, 'u'));
	t.like(await repo.json('why', 'my file:3'), {commit, attempts: [{id: two}, undefined], line: {line: 3, text: '2'}});
	t.like(await repo.json('why', 'my file:5'), {attempts: [undefined], gitAi: [{agent: 'claude-code', model: 'some-model', conversationId: 'claude-1'}]});
	t.regex(await repo.git('ait', 'why', 'HEAD~'), /^1 line of \w{7} came from attempt 00000002.*\n2 lines of \w{7} came from attempt 00000001.*as noted by git-ai\n/su);
});

test('odd names and content are followed, whatever git is set to do', async t => {
	const names = ['-L 1', 'é "q"\t\\\n*', ':(top)x', 'HEAD', 'a:1'];
	const repo = await createRepository(t);
	const content = `\tfilename x\r\n${'0'.repeat(40)} 1 1 1\n\n`;
	const commit = await repo.commit({...Object.fromEntries(names.map(name => [name, content])), empty: '', '.gitattributes': '* diff=first\n'});
	const id = await plantLinks(repo, '1', [{commit, lines: names.map(path => ({path, ranges: [[2, 3]]}))}]);
	await repo.sh('git config diff.first.textconv "head -1"; git config core.quotePath false; git config blame.ignoreRevsFile absent; ln -s repo ../link');
	for (const name of names) {
		const lines = await repo.json('blame', '--', name);
		t.deepEqual(lines.map(({attempt}) => attempt), [null, id, id], name);
		t.is(lines.map(({text}) => `${text}\n`).join(''), content);
	}

	t.like(await repo.json('why', 'a:1:2'), {line: {path: 'a:1', line: 2, attempt: id}});
	t.deepEqual(await blamed(repo, 'text', repo.path('../link/a')), ['a']);
	t.like(await repo.ait('blame', 'empty'), {exitCode: 0, stdout: '', stderr: ''});
});

test('what cannot be blamed is named in one line', async t => {
	const repo = await createRepository(t, {files: {a: 'a\n', 'src/b': 'b\n', gone: 'x\n'}});
	fs.rmSync(repo.write({loose: 'x\n'}).path('gone'));
	for (const [words, exitCode, message] of [
		[['blame'], 2, /Name one file/u],
		[['blame', 'nothing'], 1, /no file "nothing"/u],
		[['blame', 'gone'], 1, /no file "gone"\. For one that was deleted/u],
		[['blame', 'loose'], 1, /not tracked/u],
		[['blame', 'loose', 'HEAD'], 1, /no file "loose" in HEAD/u],
		[['blame', 'src'], 1, /is a folder/u],
		[['blame', '../home/.gitconfig'], 1, /outside this repository/u],
		[['blame', 'a', 'nowhere'], 1, /"nowhere" is not a commit/u],
		[['blame', 'a', '-L', 'x'], 2, /-L takes/u],
		[['blame', 'a', '-L', '0,1'], 2, /-L takes/u],
		[['why', 'a:2'], 1, /"a" has only 1 line\./u],
		[['why', 'a:0'], 2, /counted from 1/u],
		[['export', 'nowhere..HEAD'], 1, /"nowhere\.\.HEAD" is not a commit/u],
		[['export', '--format', 'csv'], 2, /takes agent-trace/u],
		[['stats', 'nowhere'], 1, /not a commit/u],
	]) {
		const result = await repo.ait(...words);
		t.like(result, {exitCode, stdout: ''}, words.join(' '));
		t.regex(result.stderr, /^git ait: .*\n$/u);
		t.regex(result.stderr, message);
	}
});

test('blame follows git\'s pager and colour settings, and obeys no escape sequence', async t => {
	const sequence = '\u001B]0;owned\u0007\u009B';
	const repo = await createRepository(t, {files: {a: `${sequence}\n`}});
	await addGitAiNote(repo, gitAiNote(['a', '  s_1::t_1 1'], {sessions: {s_1: gitAiSession(sequence, sequence)}}));
	await repo.git('config', 'core.pager', 'sed "s/^/$LESS:/"');
	const shown = async command => {
		const terminal = openTerminal(repo, 'sh', ['-c', command]);
		t.like(await terminal.done, {exitCode: 0});
		t.false(terminal.raw.includes('\u001B]') || terminal.raw.includes('\u009B'));
		t.true(terminal.raw.includes('^[]0;owned^G<U+009B>'));
		return {isPaged: terminal.raw.startsWith('FRX:'), isColoured: terminal.raw.includes('\u001B[')};
	};

	t.deepEqual(await shown('git ait blame a'), {isPaged: true, isColoured: true});
	t.deepEqual(await shown('git -c color.pager=false ait blame a'), {isPaged: true, isColoured: false});
	t.deepEqual(await shown('git --no-pager ait blame a'), {isPaged: false, isColoured: true});
	t.deepEqual(await shown('git -c pager.blame=false -c color.ui=never ait blame a'), {isPaged: false, isColoured: false});
	t.deepEqual(await shown('git -c color.ui=always ait blame a | cat'), {isPaged: false, isColoured: true});
	t.like(await shown('GIT_PAGER=no-such-pager git ait blame a'), {isPaged: false});
	await shown('git ait why a:1');
});
