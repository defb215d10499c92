import test from 'ava';
import {repositoryWithAgent, withAgent} from '../helpers/agent.js';
import {
	filler, githubToken, keyBody, keyLine,
} from '../helpers/secrets.js';

test('typed prompts, model, tools, answer and tokens are recorded, and the first prompt names the attempt', async t => {
	const repo = await repositoryWithAgent(t);
	const prompts = ['Fix token expiry\n\nIt is off by one.', 'And add a test'];

	const attempt = await withAgent(repo, {TYPED: JSON.stringify(prompts), SCRIPT: 'echo fix >>a', ANSWER: 'Fixed \u001B[2Jit.'}, 'run', '--', 'claude');

	t.like(attempt, {
		agent: 'claude-code',
		command: ['claude'],
		intent: {title: 'Fix token expiry'},
		model: 'claude-test',
		prompt: prompts[0],
		prompts,
		answer: 'Fixed it.',
		toolCalls: 2,
		filesRead: ['a'],
		commandsRun: ['echo fix >>a'],
		usage: {inputTokens: 220, cachedTokens: 20, outputTokens: 2},
	});
	t.regex(attempt.conversationId, /^[\da-f-]{36}$/u);
	t.is(await repo.git('log', '-1', '--format=%s', attempt.head), 'Fix token expiry');
	t.is(await repo.sh('git ait logs'), 'Prompt 1\n  Fix token expiry\n\n  It is off by one.\n\nPrompt 2\n  And add a test\n\nAgent\n  · read a\n  · $ echo fix >>a\n  Fixed it.\nChanged a\n\nOutput\n  []');
	t.regex(await repo.sh('git ait show'), /Agent +claude-code, claude-test\n[^]*Then +And add a test\n[^]*Tokens +220 in, 20 of them cached, 2 out\n/u);
});

test('a missing or damaged transcript never costs the code, and a crash does not cost the conversation', async t => {
	const repo = await repositoryWithAgent(t);

	const missing = await withAgent(repo, {SCRIPT: 'echo one >>a; rm $TRANSCRIPT; mkdir $TRANSCRIPT; exit 3'}, 'run', '--', 'claude', '-p', 'Lose it');
	t.like(missing, {
		status: 'failed', prompt: 'Lose it', usage: null, toolCalls: null, files: [{path: 'a'}],
	});

	const torn = await withAgent(repo, {SCRIPT: String.raw`echo two >>a; printf '\0\377{"type":"assis\n' >>$TRANSCRIPT`}, 'run', '--', 'claude', '-p', 'Tear it');
	t.like(torn, {status: 'succeeded', answer: 'Done.', usage: {outputTokens: 2}});

	await repo.start('git-ait', ['run', '--', 'claude'], {env: {TYPED: '["Before the crash"]', SCRIPT: 'echo three >>a; kill -9 0'}}).done;
	t.like(await repo.json('recover'), {
		status: 'crashed', intent: {title: 'Before the crash'}, usage: {outputTokens: 1}, files: [{path: 'a'}],
	});
});

test('a conversation that changes nothing leaves no workspace; files that its arguments name are there', async t => {
	const repo = await repositoryWithAgent(t, {files: {'src/a': 'a\n', '.gitignore': '*.local.json\n'}});
	repo.write({'src/notes.md': 'notes\n', 'mcp.local.json': '{}\n'});
	const words = ['--mcp-config=../mcp.local.json', '--append-system-prompt-file', 'notes.md', '-p', 'What is this?'];

	const attempt = await withAgent(repo.at('src'), {SCRIPT: 'test -f notes.md; test -f ../mcp.local.json'}, 'run', '--', 'claude', ...words);

	t.like(attempt, {
		status: 'succeeded', received: words, workspace: null, commits: [],
	});
	t.false(repo.has('.git/ait-kept'));
});

test('no secret reaches any object; commit ids and ordinary code stay', async t => {
	const repo = await repositoryWithAgent(t, {files: {a: 'a\n', '.gitignore': '.env\n', '.aitrc': String.raw`redact: 'ACME-\d{6}'`}});
	repo.write({'.env': 'GREETING=only-in-dotenv-file\n'});
	const commit = await repo.head();
	const coloured = `${githubToken.slice(0, 20)}\u001B[31m${githubToken.slice(20)}`;
	const text = `Use ${coloured} ACME-123456 only-in-dotenv-file https://me:hunter2hunter2@db.example.com ${JSON.stringify(`\n${githubToken}`)} at ${commit} const token = next();\n${keyLine('BEGIN')}\n${keyBody}\n${keyLine('END')}`;

	const attempt = await withAgent(repo, {ANSWER: text, SCRIPT: `cat .env; echo x >>a; : ${githubToken}`}, 'run', '--', 'claude', '-p', text);
	await repo.json('apply');

	const objects = await repo.allObjects();
	for (const secret of [githubToken.slice(20), 'ACME-123456', 'only-in-dotenv-file', 'hunter2hunter2', `MII${filler(61)}`]) {
		t.false(objects.includes(secret), `found ${secret}`);
	}

	t.true(attempt.prompt.includes(`at ${commit} const token = next();`));
});

test('a secret in code is stored as it is, warned of twice, and not shared', async t => {
	const repo = await repositoryWithAgent(t, {files: {a: 'a\n', '.aitrc': String.raw`redact: 'ACME-\d{6}'`}});
	await repo.withOrigin();

	const run = await repo.ait('run', '--', 'sh', '-c', 'echo "key = ACME-$((123455 + 1))" >config');
	const apply = await repo.ait('apply');

	t.regex(run.stderr, /A secret seems to be in config/u);
	t.regex(apply.stderr, /A secret seems to be in config/u);
	t.is(repo.read('config'), 'key = ACME-123456\n');
	t.deepEqual(await repo.refs('refs/ait/heads'), []);
});

test('with prompt storage off, no word of the conversation is stored, and resume still works', async t => {
	const repo = await repositoryWithAgent(t, {files: {a: 'a\n', '.aitrc': 'storePrompts: true\n'}});
	repo.write({'../home/.aitrc': 'storePrompts: false\n'});
	const env = {ANSWER: 'CONFIDENTIAL', SCRIPT: 'echo x >>a; echo CONFIDENTIAL'};

	const first = await withAgent(repo, env, 'run', '--', 'claude', '-p', 'CONFIDENTIAL');
	const second = await withAgent(repo, env, 'resume', '--prompt', 'CONFIDENTIAL too');

	t.like(second, {
		intent: {title: 'claude'}, prompt: null, answer: null, conversationId: first.conversationId, usage: {outputTokens: 4},
	});
	t.notRegex(await repo.allObjects(), /CONFIDENTIAL/u);

	repo.write({'.aitrc': 'redact: ["ok", "(unclosed"]\n'});
	const {stderr} = await repo.ait('run', '--', 'true');
	t.regex(stderr, /\.aitrc: redact\.1 must be a regular expression/u);
});
