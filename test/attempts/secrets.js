import test from 'ava';
import {asAgent, repositoryWithEveryAgent} from '../helpers/any-agent.js';
import {repositoryWithAgent, withAgent} from '../helpers/agent.js';
import {createRepository} from '../helpers/sandbox.js';
import {filler, githubToken} from '../helpers/secrets.js';

test('a key that is printed in two chunks is in no object, nor is one that a check prints', async t => {
	const repo = await createRepository(t);
	repo.write({'../start': githubToken.slice(0, 9), '../end': githubToken.slice(9)});
	const [start, end, go] = ['../start', '../end', '../go'].map(file => repo.path(file));
	const script = `touch x; cat ${start}; until test -e ${go}; do sleep 0.1; done; cat ${end}; echo`;

	const run = repo.start('git', ['ait', 'run', '--check', `cat ${start} ${end}`, '--', 'sh', '-c', script]);
	run.child.stdout.once('data', () => repo.write({'../go': ''}));
	await run.done;

	t.regex(await repo.sh('git ait logs'), /^\[REDACTED\]\n[^]*\n\[REDACTED\]$/u);
	t.notRegex(await repo.allObjects(), new RegExp(githubToken.slice(9), 'u'));
});

test('values of a .env file that only the workspace has are in no object, also after a crash', async t => {
	const repo = await repositoryWithAgent(t, {files: {a: 'a\n', '.gitignore': '.env*\n*.env\n'}});
	repo.write({
		'.env': '\uFEFFexport FIRST="hush-rotated" # old\r\nSECOND=\'hush quoted\'\r\n',
		'named.env': 'THIRD=hush-named\n',
		'../vault': 'FOURTH=hush-from-setup\n',
		'../home/.aitrc': `workspace: {setup: cp ${repo.path('../vault')} .env.local}`,
	});

	const env = {SCRIPT: 'cat .env .env.local named.env; rm named.env; echo x >>a', ANSWER: 'I saw hush-named and hush-from-setup.'};
	t.like(await withAgent(repo, env, 'run', '--', 'claude', '--settings', 'named.env', '-p', 'Look'), {answer: 'I saw [REDACTED] and [REDACTED].'});

	repo.write({'.env': 'FIRST=another-value\n'});
	await repo.start('git-ait', ['resume', '--prompt', 'Is it hush-rotated?'], {env: {SCRIPT: 'cat .env .env.local; kill -9 0'}}).done;
	t.like(await repo.json('recover'), {status: 'crashed', prompts: ['Look', 'Is it [REDACTED]?']});
	t.notRegex(await repo.allObjects(), /hush/u);
});

test('a secret in the transcript of an agent that keeps Markdown is in no object, and not given back on resume', async t => {
	const repo = await repositoryWithEveryAgent(t);
	await asAgent(repo, {AGENT: 'aider', ANSWER: `Use ${githubToken}.`}, 'run', '--', 'aider');

	const {given} = await asAgent(repo, {AGENT: 'aider'}, 'resume', '--prompt', 'More');

	t.regex(given.history, /Use \[REDACTED\]\./u);
	t.notRegex(await repo.allObjects(), new RegExp(filler(36), 'u'));
	t.is(await repo.sh('grep -rl ghp_ .git ../repo.ait || true'), '');
});
