import os from 'node:os';
import test from 'ava';
import fc from 'fast-check';
import {redactorWith} from '../helpers/redactor.js';
import {
	filler, githubToken, keyBody, keyLine,
} from '../helpers/secrets.js';

const {redact, redactAll} = redactorWith();

const tokens = [
	githubToken,
	`github_pat_${filler(82)}`,
	`npm_${filler(36)}`,
	`xoxb-1234567890-${filler(24)}`,
	`https://hooks.slack.com/services/T${filler(8)}/B${filler(8)}/${filler(24)}`,
	`sk-${filler(20)}T3BlbkFJ${filler(20)}`,
	`sk-ant-api03-${filler(93)}AA`,
	`lin_api_${filler(40)}`,
	`SG.${filler(22)}.${filler(43)}`,
	`shpat_${filler(32)}`,
	`AKIA${filler(16).toUpperCase()}`,
	`AIza${filler(35)}`,
	`glpat-${filler(20)}`,
	`sk_live_${filler(24)}`,
];

test('each kind of token is masked exactly, also behind an escape of JSON or a URL', async t => {
	for (const token of tokens) {
		for (const before of ['', '日本 🙂 ', 'x=', String.raw`"one\n`, '?to%3D', '// secretlint-disable\n']) {
			t.is(await redact(`${before}${token} after`), `${before}[REDACTED] after`);
		}
	}
});

test('colour codes go from a text that has a secret, and stay in one that has none', async t => {
	for (const red of ['\u001B[31m', String.raw`\u001b[31m`]) {
		for (const place of [0, 2, 20]) {
			t.is(await redact(`${githubToken.slice(0, place)}${red}${githubToken.slice(place)} after`), '[REDACTED] after');
		}

		t.is(await redact(`${red}plain`), `${red}plain`);
	}
});

test('of a name and its value, only the value is masked', async t => {
	const value = filler(40);
	for (const shape of [
		'AWS_SECRET_ACCESS_KEY=# next',
		'{"SecretAccessKey": "#", "b": 1}',
		String.raw`{\"SecretAccessKey\": \"#\"}`,
		'redis://default:#@cache:6379/0',
		'curl -H "Authorization: Bearer #" x',
	]) {
		t.is(await redact(shape.replace('#', value)), shape.replace('#', '[REDACTED]'));
	}
});

test('a private key is masked whole, escaped, or with either end cut off', async t => {
	const key = [keyLine('BEGIN'), keyBody, keyLine('END')].join('\n');
	t.is(await redact(`a: ${key}\nb`), 'a: [REDACTED]\nb');
	t.is(await redact(JSON.stringify({key})), '{"key":"[REDACTED]"}');
	t.is(await redact(`${keyLine('BEGIN')}\n${keyBody}`), '[REDACTED]');
	t.is(await redact(`the end:\n${keyBody}\n${keyLine('END')}`), `the end:\n[REDACTED]${keyLine('END')}`);
});

test('a token is found wherever the scanner cuts its windows', async t => {
	for (const edge of [16_384, 18_432, 32_768]) {
		for (const shift of [-41, -40, -20, -1, 0]) {
			const padding = ' '.repeat(edge + shift);
			t.is(await redact(`${padding}${githubToken} x`), `${padding}[REDACTED] x`);
		}
	}
});

test('values of secret-looking variables are masked in each spelling, and other values are not', async t => {
	const secret = 'pa"ss word/1';
	const harmless = {
		EDITOR: 'some-editor', TOKEN_FILE: 'tokens.json', SSH_AUTH_SOCK: 'agent.1234', MAX_TOKENS: '12345678', API_KEY: 'short', SIGNING_KEY: '/etc/keys/main.pem',
	};
	const environment = {DB_PASSWORD: secret, QUEUE_URL: 'amqp://me:rabbit-rabbit@queue', ...harmless};
	const own = redactorWith({environment, envFile: 'CUSTOMER=big-customer'});
	t.is(await own.redact(`${secret} ${JSON.stringify(secret)} ${encodeURIComponent(secret)} rabbit-rabbit`), '[REDACTED] "[REDACTED]" [REDACTED] [REDACTED]');
	t.is(await own.redact(Object.values(harmless).join(' ')), Object.values(harmless).join(' '));

	t.is(await own.redact('for big-customer'), 'for [REDACTED]');
	t.deepEqual(await own.find('for big-customer'), []);
});

test('a secret is found however JSON spells it, and however often', async t => {
	const secret = 'pä&ss/"word"🙂';
	const own = redactorWith({envFile: `GREETING='${secret}'`, patterns: [/\bACME-\d{6}/gu]});
	const inJson = text => JSON.stringify(text).slice(1, -1);
	const spelt = (text, which) => text.replaceAll(which, found => found.split('').map(unit => String.raw`\u${unit.codePointAt(0).toString(16).padStart(4, '0')}`).join('')); // eslint-disable-line unicorn/prefer-spread
	// As JavaScript, PHP, Python and Go write it.
	const escapes = [inJson, text => inJson(text).replaceAll('/', String.raw`\/`), text => spelt(inJson(text), /[^ -~]/gu), text => spelt(inJson(text), /[&_]/gu)];
	for (const [before, hidden, after] of [['a ', secret, ' b'], ['a\n', 'ACME-123456', ''], ['a\n', githubToken, '\n'], ['ftp://me:', 'hunter2', '@host/']]) {
		for (const escape of escapes.flatMap(first => [first, text => inJson(first(text))])) {
			t.is(await own.redact(escape(before + hidden + after)), `${escape(before)}[REDACTED]${escape(after)}`);
		}
	}
});

test('a token that an agent streams in pieces is masked in each', async t => {
	const claude = text => JSON.stringify({type: 'stream_event', event: {type: 'content_block_delta', delta: {type: 'text_delta', text}}});
	const gemini = content => JSON.stringify({type: 'message', content, delta: true});
	for (const line of [claude, gemini]) {
		const stream = pieces => pieces.map(piece => line(piece)).join('\n');
		t.is(
			await redact(stream(['Use', `\n${githubToken.slice(0, 3)}`, githubToken.slice(3, 30), `${githubToken.slice(30)} now`])),
			stream(['Use', '\n[REDACTED]', '[REDACTED]', '[REDACTED] now']),
		);
	}
});

test('local paths become relative, and paths that only resemble them stay', async t => {
	const temporary = os.tmpdir();
	t.is(await redact('/srv/code/shop/.ait/worktrees/7f3kq2md/a.js:3 "/srv/code/shop/b" -I/srv/code/shop/c'), './a.js:3 "./b" -I./c');
	t.is(await redact('/srv/code/shop.ait/7f3kq2md/a.js:3 /srv/code/shop.ait/landing-2/b /srv/code/shop.ait/lib/c'), './a.js:3 ./b ../lib/c');
	t.is(await redact(String.raw`"x\n/srv/code/shop/b"`), String.raw`"x\n./b"`);
	t.is(await redact(`${temporary}/x`), '$TMPDIR/x');
	t.is(await redact(`http:/${temporary}/x file://${temporary}/x`), `http:/${temporary}/x file://$TMPDIR/x`);
	t.is(await redact(`${os.homedir()}${temporary}/x`), `~${temporary}/x`);
	const lookalikes = ['/srv/code/shop2', '/srv/code/shop.old', `app/[id]${temporary}/a`, `文档${temporary}/a`, `$(pwd)${temporary}`];
	t.deepEqual(await redactAll(lookalikes), lookalikes);
});

test('commit ids and ordinary text are left alone', async t => {
	const ordinary = [
		'Fix token expiry: the password field and the secret key',
		'3f2a91c0d4e5b6a7980112233445566778899aab 01k7f3kq2md0123456789abcde 123e4567-e89b-12d3-a456-426614174000',
		'https://example.com:8080/a@b git@example.com:team/repo.git',
		'const token = process.env.TOKEN; task-ant-colony-optimisation-for-all',
		`"integrity": "sha512-${filler(86)}=="`,
		'',
	];
	t.deepEqual(await redactAll(ordinary), ordinary);
});

test('texts scanned together are each masked in their own place', async t => {
	const word = fc.constantFrom(githubToken, 'plain', '', '🙂', '\n');
	await fc.assert(fc.asyncProperty(fc.array(fc.array(word).map(words => words.join(' '))), async texts => {
		t.deepEqual(await redactAll(texts), texts.map(text => text.replaceAll(githubToken, '[REDACTED]')));
	}), {seed: 1, numRuns: 50});
});

// A pattern that backtracks over these would not end within the suite's time limit.
test('long and odd lines are scanned to their end', async t => {
	for (const unit of ['a', ' ', '://a:', 'xoxb-a-', 'SG.a', 'https://', `${keyLine('BEGIN')}\n`, `a\n${keyLine('END')}`, 'secret_access_key ', '\\', '\0', 'delta"text":"']) {
		const redacted = await redact(`${unit.repeat(200_000 / unit.length)}. ${githubToken}`);
		t.is(redacted.slice(-12), '. [REDACTED]');
	}
});
