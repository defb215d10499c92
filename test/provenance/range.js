import test from 'ava';
import {repositoryWithAgent, withAgent} from '../helpers/agent.js';
import {Conversation, repositoryInPlace} from '../helpers/conversation.js';
import {addGitAiNote} from '../helpers/git-ai.js';
import {createRepository} from '../helpers/sandbox.js';

const writeLines = (name, amount) => `for n in $(seq ${amount}); do echo "const ${name}$n = compute($n);"; done`;

test('a range is summed up by the lines that stand at its end', async t => {
	const repo = await repositoryWithAgent(t);
	await repo.git('switch', '-qc', 'topic');
	await withAgent(repo, {SCRIPT: `${writeLines('agent', 5)} >"b c.js"`}, 'run', '--check', 'true', '--apply', 'auto', '--', 'claude', '-p', 'Write five\n```\n@all <b>');
	await repo.run(`${writeLines('tool', 1)} >>a`, '--apply', 'auto');
	await repo.run('rm b', '--intent', 'Remove b', '--apply', 'auto');
	await repo.sh('sed -i "1s/.*/let rewritten = byPerson();/" "b c.js"; git commit -qam Person; git switch -q main; seq 9 >later; git add .; git commit -qm Later; mkdir deep');

	const summary = await repo.at('deep').json('why', '..topic');
	t.like(summary, {
		addedLines: 6,
		percent: 83,
		agents: [{agent: 'claude-code', lines: 4, percent: 67}, {agent: 'shell', lines: 1, percent: 17}],
		attempts: [{lines: 4, checks: [{passed: true}]}, {lines: 1}, {lines: 0, intent: {title: 'Remove b'}}],
		files: [{path: 'b c.js', addedLines: 5, agentLines: 4}, {path: 'a'}],
	});
	t.regex(await repo.git('ait', 'why', 'main...topic'), /adds 6 lines in 4 commits\.\n +67% +claude-code[^]*17% +people, or not recorded[^]*Read first\n +b c\.js/u);
	const markdown = await repo.git('ait', 'why', 'main..topic', '--format', 'markdown');
	t.true(markdown.includes('````text\nWrite five\n```\n@all <b>\n````\n\n```text\npassed: true\n```'));
	t.like(await repo.json('why', 'main..main'), {addedLines: 0, percent: 0});
	t.regex(await repo.sh('! git ait why main..nowhere 2>&1'), /nowhere/u);
	t.like(await repo.at('deep').json('why', '../a:1'), {attempts: []});
});

test('Markdown holds no private turn, and nothing of a record that push would hold back', async t => {
	const repo = await repositoryInPlace(t);
	const base = await repo.head();
	const conversation = new Conversation(repo);
	await conversation.prompt('My boss is wrong');
	conversation.answer();
	await conversation.append('Add the total', 'a.js', ['const total = sum(prices);']);
	await repo.sh('git commit -qam Total');
	await repo.run(`${writeLines('tool', 2)} >b.js`, '--prompt', 'Use account ACME-1234', '--apply', 'auto');
	repo.write({'.aitrc.json': JSON.stringify({redact: String.raw`ACME-\d+`})});

	const markdown = await repo.git('ait', 'why', `${base}..`, '--format', 'markdown');
	t.regex(markdown, /Add the total[^]*Its prompts are not shared/u);
	t.notRegex(markdown, /boss|ACME|account/u);
});

test('Assisted-by is added on request, once, and only for an agent', async t => {
	const repo = await repositoryWithAgent(t);
	const land = async script => {
		await withAgent(repo, {SCRIPT: script}, 'run', '--apply', 'auto', '--', 'claude', '-p', 'Extend it');
		return repo.git('log', '-1', '--format=%(trailers:separator=|)');
	};

	t.is(await land('echo 1 >>a'), '');
	repo.write({'.aitrc.json': '{"assistedBy": true}'});
	const trailer = 'Assisted-by: claude-code:claude-test';
	t.is(await land(`${writeLines('agent', 2)} >>a; git commit -qasm Signed`), `Signed-off-by: Tester <tester@example.com>|${trailer}`);
	t.like(await repo.json('why', 'a:3'), {prompt: 'Extend it'});
	t.is(await land(`echo 2 >>b; git commit -qam Own -m "${trailer}"`), trailer);
	await repo.run('echo 3 >>b', '--apply', 'auto');
	t.notRegex(await repo.git('log', '-1', '--format=%B'), /Assisted/u);
});

test('git-ai notes are written where there are none, and read back without our records', async t => {
	const repo = await createRepository(t);
	await repo.run('echo first >>a', '--apply', 'auto');
	await addGitAiNote(repo, 'Theirs');
	const noted = await repo.head();
	const {id} = await repo.run(`${writeLines('tool', 3)} >"b c.js"; echo one >./---`, '--prompt', 'Private words', '--apply', 'auto');
	await repo.git('ait', 'export', '--format', 'git-ai');
	t.is(await repo.sh('git notes --ref=ai list | wc -l'), '1');
	t.deepEqual(await repo.json('export', '--format', 'git-ai', '--write'), {written: [await repo.head()], kept: [noted]});
	t.is(await repo.git('notes', '--ref=ai', 'show', noted), 'Theirs');
	const note = await repo.git('notes', '--ref=ai', 'show');
	t.regex(note, /^"---"\n {2}s_[\da-f]{14}::t_[\da-f]{14} 1\n"b c\.js"\n {2}\S+ 1-3\n---\n/u);
	t.notRegex(note, /Private/u);

	await repo.sh('git clone -q . ../other; git -C ../other fetch -q origin refs/notes/ai:refs/notes/ai');
	t.like(await repo.at('../other').json('why', 'b c.js:2'), {attempts: [], gitAi: [{agent: 'shell', conversationId: id}]});
});
