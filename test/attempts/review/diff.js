import test from 'ava';
import {createRepository} from '../../helpers/sandbox.js';
import {openTerminal} from '../../helpers/terminal.js';

test('files, -w and --word-diff give what git gives, and a number is still a checkpoint', async t => {
	const repo = await createRepository(t, {files: {'src/a.js': 'one two three\nif (x)\n', 1: 'a\n', same: 's\n'}});
	const {id, base, head} = await repo.run(String.raw`printf 'one 2 three\n  if (x)\n' >src/a.js; echo b >1`);
	for (const words of [['src/a.js'], ['-w', 'src'], ['*.js', '--word-diff'], ['--word-diff=porcelain', '-w'], ['same'], ['--stat', '--', '1']]) {
		const flagsFirst = words.includes('--') ? words : words.toSorted((a, b) => Number(b.startsWith('-')) - Number(a.startsWith('-')));
		const ours = await repo.git('ait', 'diff', id, ...words);
		const withShortIds = text => text.replaceAll(/^index .*$/gmu, '');
		t.is(withShortIds(ours), withShortIds(await repo.git('diff', base, head, ...flagsFirst)), words.join(' '));
	}

	t.is(await repo.git('ait', 'diff', id, '1', '--name-only'), '1\nsrc/a.js');
	t.is(await repo.at('src').git('ait', 'diff', id, '0', '1', 'a.js', '--name-only'), 'src/a.js');
	t.like(await repo.ait('diff', id, 'typo.js'), {exitCode: 2});
	t.like(await repo.ait('diff', id, '--word-diff=loud'), {exitCode: 2});

	const terminal = openTerminal(repo, 'git', ['ait', 'diff', id, '--word-diff', 'src'], {env: {GIT_PAGER: 'cat'}});
	await terminal.done;
	const row = terminal.lines().indexOf('one [-two-]{+2+} three');
	t.deepEqual([0, 6, 13].map(column => terminal.cell(row, column).getFgColor()), [-1, 1, 2]);
});

test('--new shows what has changed since the last look, and nothing that a rebase brought', async t => {
	const repo = await createRepository(t);
	const {id} = await repo.run('echo one >one');
	const news = async () => repo.git('ait', 'diff', id, '--new', '--name-only');
	t.is(await news(), 'one');
	await repo.git('ait', 'diff', id);
	t.is(await news(), '');
	await repo.commit({mine: 'mine\n'});
	await repo.json('rebase', id);
	await repo.json('resume', id, '--', 'sh', '-c', 'echo two >two');
	t.is(await news(), 'two');
	t.regex(await repo.git('ait', 'diff', id, '--new'), /^\+two$/mu);
	t.is(await news(), '');
});
