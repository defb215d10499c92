import test from 'ava';
import {conversation} from '../../fixtures/stand-ins/transcripts.js';
import {readRepositorySettings} from '../../source/config/settings-file.js';
import {asAgent, customSettings, repositoryWithEveryAgent} from '../helpers/any-agent.js';
import {createSandbox} from '../helpers/sandbox.js';

const env = {AGENT: 'custom'};

test('a repository\'s adapter needs trust, and resumes with the flags that it had', async t => {
	const repo = await repositoryWithEveryAgent(t, {files: {a: 'a\n', '.aitrc': customSettings}});
	await repo.sh('rm ~/.aitrc');

	const refused = await repo.ait('run', '--adapter', 'custom', '--prompt', 'Fix it');
	t.is(refused.exitCode, 2);
	t.regex(refused.stderr, /Ignoring adapters in \.aitrc until you approve[^]*Unknown adapter "custom"/u);

	await repo.json('trust');
	const first = await asAgent(repo, env, 'run', '--adapter', 'custom', '--prompt=--help', '--', '--fast');
	const second = await asAgent(repo, env, 'resume', '--prompt', 'More');
	const context = first.given.words[3];
	t.deepEqual(first.given.words, ['run', '--fast', '--context', context, '--task', ' --help']);
	t.deepEqual(second.given.words, ['again', '--fast', '--context', context, '--id', conversation, '--task', 'More']);
	t.like(second, {id: first.id, usage: {outputTokens: 12}});
});

test('an adapter that reports nothing is known by its command, and can replace a built-in one', async t => {
	const repo = await repositoryWithEveryAgent(t);
	repo.write({'../home/.aitrc': 'adapters: {aider: {commands: quiet, headless: [quiet, "{prompt}"]}}'}).script('../bin/quiet', 'echo "$@" >a');

	const attempt = await repo.json('run', '--', 'quiet', 'Fix it');

	t.like(attempt, {
		agent: 'aider', prompt: 'Fix it', intent: {title: 'Fix it'}, usage: null,
	});
	t.is(await repo.git('show', `${attempt.head}:a`), 'Fix it');
});

test('a mistake in an adapter is named', t => {
	const folder = createSandbox(t);
	for (const [adapters, message] of [
		['[bot]', 'adapters must be a set of keys and values'],
		['{bot: {}}', 'adapters.bot.headless is missing'],
		['{bot: {headless: "bot {prompt}"}}', 'adapters.bot.headless must be a list'],
		['{bot: {headless: [bot, {prompt}]}}', 'adapters.bot.headless.1 must be text; put it in quotes'],
		['{bot: {headless: [bot, "--task={prompt}"]}}', 'adapters.bot.headless.1 must be plain text, or exactly one of'],
		['{bot: {headless: [bot, "{promt}"]}}', 'adapters.bot.headless.1 must be plain text, or exactly one of'],
		['{bot: {headless: [bot]}}', 'must have "{prompt}" as one of its arguments'],
		['{bot: {headless: ["{prompt}"]}}', 'must start with a program'],
		['{bot: {headless: [bot, "{prompt}"], comands: bot}}', 'did you mean adapters.bot.commands?'],
		['{bot: {headless: [bot, "{prompt}"], commands: ../bot}}', 'adapters.bot.commands.0 must be a name'],
		['{shell: {headless: [bot, "{prompt}"]}}', 'adapters.shell is reserved'],
	]) {
		folder.write({'.aitrc': `adapters: ${adapters}\n`});
		t.throws(() => readRepositorySettings(folder.root), {message: text => text.includes(message)});
	}
});
