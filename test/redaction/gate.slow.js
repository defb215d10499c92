import {Buffer} from 'node:buffer';
import test from 'ava';
import {
	createdLine, eventLine, plantRecord, recordId,
} from '../helpers/records.js';
import {createRepository} from '../helpers/sandbox.js';
import {githubToken} from '../helpers/secrets.js';

const files = {'api/a': 'a\n', '.gitignore': '.env\n.env.local\nprivate/\n'};

async function sharedRepository(t, more = {}) {
	const repo = await createRepository(t, {files: {...files, ...more}});
	return {repo, origin: await repo.withOrigin()};
}

test('.env files are found wherever git does not track them, and a pipe is never read', async t => {
	const repo = await createRepository(t, {files: {...files, '.env.test': 'A=hush-tracked\n', '.env.example': 'A=hush-example\n'}});
	repo.write({
		'api/.env': Buffer.from('\uFEFF# A=hush-one\r\nA=hush-two\r\nA=hush-three\r\n', 'utf16le'),
		'private/keys/live.env': 'A=hush-deep\n',
		'.env.staging': 'A=hush-untracked\nB=hush-example\n',
		'../home/.aitrc': 'workspace: {env: {API_TOKEN: $PLAIN}, copy: []}',
	});
	await repo.sh('mkfifo .env');

	const text = 'hush-one hush-two hush-three hush-deep hush-untracked hush-outer hush-tracked hush-example';
	const {stdout} = await repo.ait('intent', 'new', '--json', text, {env: {PLAIN: 'hush-outer'}});

	t.is(JSON.parse(stdout).title, `${'[REDACTED] '.repeat(6)}hush-tracked hush-example`);
});

test('a .env file that setup made is known, even if the command deletes it', async t => {
	const repo = await createRepository(t, {files});
	repo.write({'../vault': 'A=hush-from-setup\n', '../home/.aitrc': `workspace: {setup: cp ${repo.path('../vault')} api/.env.local}`});

	await repo.run('cat api/.env.local; rm api/.env.local; touch x');

	t.is(await repo.sh('git ait logs | tail -1'), 'A=[REDACTED]');
});

test('a copy of a .env file is named, and its code is withheld', async t => {
	for (const [content, script] of [
		['PORT=3000\n', 'cp .env copy'],
		[Buffer.from('\uFEFFMAILGUN=9f8g7h6j5k4l3Zx\r\n', 'utf16le'), 'cp .env copy'],
		['PORT=3000\nCUSTOMER=big-customer\nOWNER="owner@shop.test"\n', '(echo NEW=1; tail -2 .env) >copy'],
	]) {
		const {repo} = await sharedRepository(t);
		repo.write({'.env': content});
		const {stderr} = await repo.ait('run', '--', 'sh', '-c', script);
		t.regex(stderr, /copy \(a copy of \.env\)/u);
		t.deepEqual(await repo.refs('refs/ait/heads'), []);
	}
});

test('an example with nothing to hide is shared, and so is a readme with a line of the .env file', async t => {
	const {repo} = await sharedRepository(t);
	repo.write({'.env': 'PORT=3000\nDB_PASSWORD=password\n'});

	const {id} = await repo.run('cp .env .env.example; (echo Set:; cat .env) >readme');

	t.deepEqual(await repo.refs('refs/ait/heads'), [`refs/ait/heads/${id}`]);
});

test('redactAllow counts once it is trusted, also for code that was withheld before', async t => {
	const {repo, origin} = await sharedRepository(t, {'.aitrc': 'redactAllow: [zq9Wv81kfhq77]'});
	const script = 'echo password=zq9Wv81kfhq77 >fixture';
	const before = await repo.run(script);
	await repo.sh('DB_PASSWORD=correct-horse git ait run -- sh -c \'echo $DB_PASSWORD >real\'');
	await repo.json('push');
	t.is(before.command.at(-1), 'echo password=[REDACTED] >fixture');
	t.deepEqual(await origin.refs('refs/ait/heads'), []);

	await repo.json('trust');
	const after = await repo.run(script);
	await repo.json('push');

	t.is(after.command.at(-1), script);
	t.deepEqual(await origin.refs('refs/ait/heads'), [before, after].map(({id}) => `refs/ait/heads/${id}`));
});

test('a pattern in redactAllow that would allow everything is refused', async t => {
	const repo = await createRepository(t);
	repo.write({'../home/.aitrc': 'redactAllow: /.*/'});
	const {exitCode, stderr} = await repo.ait('intent', 'new', 'Anything');
	t.not(exitCode, 0);
	t.regex(stderr, /redactAllow.* must be an exact value/u);
});

test('a commit has neither a secret nor the mask, and a file named after a secret is only counted', async t => {
	const repo = await createRepository(t);
	repo.write({'../token': githubToken});

	const attempt = await repo.run(`touch x $(cat ${repo.path('../token')})`, '-m', `Rotate ${githubToken} today`);

	t.is(await repo.git('log', '-1', '--format=%s', attempt.head), 'Rotate … today');
	t.deepEqual([attempt.files.map(({path}) => path), attempt.omittedFiles], [['x'], 1]);
});

test('a command that is sent back by a review gets its prompt as it was given', async t => {
	const repo = await createRepository(t);
	await repo.run('echo "$AIT_PROMPT" >>~/prompts; echo x >>a', '--prompt', `Use ${githubToken}`);

	await repo.ait('review', '--fix', '--', 'echo', JSON.stringify({verdict: 'needs-work', findings: ['More']}));

	t.is(repo.read('../home/prompts'), `Use ${githubToken}\n`.repeat(4));
});

test('an older record whose folder is masked never runs in a folder of that name', async t => {
	const repo = await createRepository(t, {files});
	const id = recordId('7');
	await plantRecord(repo, id, [
		createdLine({base: await repo.head(), directory: '[REDACTED]/'}),
		eventLine(2, 'ended', {status: 'failed'}),
	]);

	const {stderr} = await repo.ait('resume', id, '--', 'touch', 'first');
	const resumed = await repo.at('api').json('resume', id, '--', 'touch', 'second');

	t.regex(stderr, /so it runs at the top/u);
	t.deepEqual(resumed.files.map(({path}) => path), ['api/second', 'first']);
});
