import test from 'ava';
import {createRepository} from '../helpers/sandbox.js';
import {openTerminal} from '../helpers/terminal.js';

test('list, show, diff, logs and why tell what happened', async t => {
	const repo = await createRepository(t, {files: {a: 'a\n', 'src/b': 'b\n'}});
	t.like(await repo.ait('list'), {exitCode: 0, stdout: '', stderr: 'No attempts yet. Start one with: git ait run --intent "What to do" -- COMMAND\n'});
	const idle = await repo.run('true');
	const {shortId, head, base} = await repo.run(String.raw`echo said; echo x >>a; echo y >>src/b; printf '\0\377' >bin`, '-m', 'Fix token expiry');
	const text = async (...arguments_) => repo.must('git', ['ait', ...arguments_]);

	t.regex(await text('list'), new RegExp(String.raw`^ID +STATUS +AGENT +AGE +FILES +LINES +INTENT\n${shortId} +succeeded +shell +\d+[sm] +3 +\+2 -0 +Fix token expiry\n${idle.shortId} .* sh -ec true$`, 'u'));
	t.like(await repo.ait('list', '-n1'), {stderr: 'Older ones are not shown; --offset 1 goes on, and --limit 0 shows all.\n'});
	const lines = await text('attempt', 'list', '--format', 'jsonl');
	t.deepEqual(lines.split('\n').map(line => JSON.parse(line).shortId), [shortId, idle.shortId]);
	t.regex(await text('show', shortId.slice(-5).toUpperCase()), /succeeded {2}Fix token expiry\n.*\n3 files \+2 -0\n {2}M a {2}\+1 -0\n {2}A bin {2}binary\n/su);
	t.is(await text('logs'), 'said');
	t.regex(await text('why', head), new RegExp(`^${head.slice(0, 7)} came from attempt ${shortId}.*\n +Intent +Fix token expiry\n`, 'u'));
	t.is(await text('why'), `No recorded attempt made ${base.slice(0, 7)}.`);

	t.like(await repo.ait('diff', idle.id), {exitCode: 0, stdout: '', stderr: 'No changes.\n'});
	t.like(await repo.at('src').ait('diff', '--name-only', '--', 'b', repo.path('a')), {exitCode: 0, stdout: 'a\nsrc/b\n'});
	t.like(await repo.json('diff', '--', 'a'), {from: base, to: head, files: [{path: 'a'}]});
	t.is(await repo.sh('git ait diff | git apply --index; git write-tree'), await repo.git('rev-parse', `${head}^{tree}`));
});

test('escape sequences in intents, file names, code and output are shown and never obeyed', async t => {
	const repo = await createRepository(t);
	const sequence = '\u001B]0;owned\u0007\u001B[2J\u009B\u202E';
	const {head, intent} = await repo.run(String.raw`printf '${sequence}\nshown\r hidden\n' | tee '${sequence}'`, '-m', `Title ${sequence}`);
	t.is(intent.title, `Title ${sequence}`);
	const script = String.raw`git ait run -m '${sequence}' -- touch '${sequence}'; git ait list; git ait list --json; git ait show '${sequence}'
		git ait why ${head}; id=$(git ait why ${head} --json | sed -n 's/.*"shortId": "\(.*\)",/\1/p')
		git ait show $id; git ait logs $id; git ait diff $id --stat; git ait diff $id`;
	const terminal = openTerminal(repo, 'sh', ['-c', script], {env: {NO_COLOR: '1', GIT_PAGER: 'cat -u'}});
	t.like(await terminal.done, {exitCode: 0});
	t.notRegex(terminal.raw.replaceAll('\r\n', ''), /[^\P{Cc}\t]|\u202E/u);
	t.true(terminal.raw.includes('Title ^[]0;owned^G^[[2J<U+009B><U+202E>'));
	t.true(terminal.raw.includes('+shown^M hidden'));
});
