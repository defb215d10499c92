import test from 'ava';
import {repositoryWithAgent, withAgent} from '../../helpers/agent.js';
import {createRepository} from '../../helpers/sandbox.js';

const brief = ({comments}) => comments.map(({path, line, text, sent}) => [path, line, text, sent]);
const keepPrompt = ['--', 'sh', '-c', 'printf %s "$AIT_PROMPT" >~/prompt'];

test('open comments go to the agent in one prompt, each where its line is by then, and only once', async t => {
	const repo = await createRepository(t, {files: {'src/a b.js': 'keep\n', gone: 'old text\n'}});
	const {id, shortId} = await repo.run(String.raw`printf 'keep\nlet x;\nlet y;\n' >'src/a b.js'; rm gone`);
	await repo.at('src').json('comment', id, '--at', 'a b.js:2', 'Use const');
	await repo.json('comment', id, '--at', 'src/a b.js:3', 'Name it $(better)');
	await repo.json('comment', id, '--at', 'src/a b.js:1', 'Never mind');
	await repo.json('comment', id, '--at', 'src/a b.js:1', '');
	const commented = await repo.json('comment', id, '--at', 'gone:1', 'Keep this');
	t.is(commented.comment, null);
	t.deepEqual(brief(commented), [['src/a b.js', 2, 'Use const', false], ['src/a b.js', 3, 'Name it $(better)', false], ['gone', 1, 'Keep this', false]]);
	t.regex(await repo.git('ait', 'show', id), new RegExp(`src/a b.js:2 Use const[^]*git ait resume ${shortId} --comments`, 'u'));

	await repo.git('ait', 'open', id, '--', 'sed', '-i', '-e', '1i first', '-e', 's/let y/let z/', 'src/a b.js');
	const resumed = await repo.json('resume', id, '--comments', ...keepPrompt);
	t.is(repo.read('../home/prompt'), [
		'Address these review comments.',
		'src/a b.js:3\n> let x;\nUse const',
		'src/a b.js:4 (the line has changed since)\n> let y;\nName it $(better)',
		'gone:1 (a line that you removed)\n> old text\nKeep this',
	].join('\n\n'));
	t.deepEqual(resumed.comments.map(({sent}) => sent), [true, true, true]);
	t.regex(await repo.ait('resume', id, '--comments').then(({stderr}) => stderr), /has no open comments/u);
});

test('a place that the attempt lacks is refused, and so is a command that would drop the comments', async t => {
	const repo = await repositoryWithAgent(t);
	const {id} = await withAgent(repo, {}, 'run', '--', 'claude', '-p', 'Look');
	for (const [at, message] of [['a', /takes FILE:LINE/u], ['a:0', /takes FILE:LINE/u], ['a:2', /only 1 line/u], ['nope:1', /no file nope/u], ['../x:1', /no file/u]]) {
		const {exitCode, stderr} = await repo.ait('comment', id, '--at', at, 'Text');
		t.not(exitCode, 0);
		t.regex(stderr, message);
	}

	await repo.json('comment', id, '--at', 'a:1', 'Why?');
	t.like(await repo.ait('resume', id, '--comments', '--', 'claude', '-p', 'Other'), {exitCode: 2});
	t.like(await repo.ait('resume', id, '--comments', '--', 'no-such-program'), {exitCode: 127});
	const {received} = await withAgent(repo, {}, 'resume', id, '--comments', '--prompt', 'Be brief.');
	t.true(received.includes('Be brief.\n\na:1\n> a\nWhy?'));
});

test('a reviewer\'s findings stand on their lines, until the next review', async t => {
	const repo = await createRepository(t);
	const {id} = await repo.run('seq 9 >a; mkdir src; seq 9 >src/a');
	async function review(...findings) {
		repo.write({'../verdict': JSON.stringify({verdict: 'needs-work', findings})});
		await repo.ait('review', id, '--', 'cat', repo.path('../verdict'));
		return brief(await repo.json('show', id));
	}

	t.deepEqual(await review('src/a:2: Too big', '`a:3-4` - Odd', {file: 'a', line: 5, problem: 'Slow'}, 'The loop at ./src/a:6 never ends', 'No tests', 'data:7 is wrong'), [
		['src/a', 2, 'Too big', false], ['a', 3, 'Odd', false], ['a', 5, 'Slow', false], ['src/a', 6, 'The loop at ./src/a:6 never ends', false],
	]);
	t.deepEqual(await review('a:8 Last'), [['a', 8, 'Last', false]]);
	t.deepEqual(brief(await repo.json('resume', id, '--comments', ...keepPrompt)), [['a', 8, 'Last', true]]);
	t.regex(repo.read('../home/prompt'), /a:8\n> 8\nLast$/u);
});

test('a colleague gets comments redacted, and without the code that they are on', async t => {
	const repo = await createRepository(t);
	await repo.withOrigin();
	repo.write({a: 'not committed anywhere\n'});
	const {id} = await repo.run('echo x >b', '--dirty');
	const token = `ghp_${'aB3dE6gH9jK2mN5pQ8sT1vW4yZ7cF0iL3oR6'}`;
	await repo.json('comment', id, '--at', 'a:1', `Use ${token}`);
	await repo.json('push');
	const colleague = await repo.colleague();
	await colleague.json('fetch');
	t.like(await colleague.json('show', id), {comments: [{path: 'a', line: 1}]});
	t.notRegex(await colleague.allObjects(), new RegExp(`${token}|not committed anywhere`, 'u'));
});
