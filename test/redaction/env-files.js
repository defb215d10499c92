import {Buffer} from 'node:buffer';
import test from 'ava';
import fc from 'fast-check';
import {decodeEnvFile, variablesIn} from '../../source/redaction/env-text.js';
import {redactorWith} from '../helpers/redactor.js';

const valuesIn = bytes => variablesIn(decodeEnvFile(bytes)).map(([, value]) => value);

const encodings = [
	text => Buffer.from(text),
	text => Buffer.from(`\uFEFF${text}`),
	text => Buffer.from(text, 'latin1'),
	text => Buffer.from(text, 'utf16le'),
	text => Buffer.from(`\uFEFF${text}`, 'utf16le'),
	text => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
];

test('every value is read, however its line is written and the file is saved', t => {
	const line = fc.record({
		before: fc.constantFrom('', '  ', 'export ', '# ', '#', '## export ', '# The old one: ', 'set ', '$env:'),
		sign: fc.constantFrom('=', ' = '),
		quote: fc.constantFrom('', '"', '\'', '`'),
		value: fc.stringMatching(/^[a-z][\w+/=.!é-]{7,20}$/u),
		after: fc.constantFrom('', '  ', ' # a remark'),
	});
	const file = [fc.array(line, {minLength: 1}), fc.constantFrom('\n', '\r\n', '\r'), fc.constantFrom(...encodings)];
	fc.assert(fc.property(...file, (lines, lineEnd, encode) => {
		const text = lines.map(({before, sign, quote, value, after}) => `${before}SAME${sign}${quote}${value}${quote}${after}`);
		t.deepEqual(valuesIn(encode(text.join(lineEnd))), lines.map(({value}) => value));
	}), {seed: 1, numRuns: 200});
});

test('where loaders disagree, each reading counts', t => {
	t.deepEqual(valuesIn(Buffer.from('A=one#two')), ['one#two', 'one']);
	t.deepEqual(valuesIn(Buffer.from(String.raw`A="one\ntwo"`)), [String.raw`one\ntwo`, 'one\ntwo']);
	t.deepEqual(valuesIn(Buffer.from('A="one\nB=two\nC=three"')), ['one\nB=two\nC=three', 'one', 'two', 'three"']);
	t.deepEqual(valuesIn(Buffer.from('A: one\n# B_KEY: two\n# Note: no value')), ['one', 'two']);
	t.deepEqual(valuesIn(Buffer.concat([Buffer.from('A=one\n'), Buffer.from('B=two\r\n', 'utf16le')])), ['one', 'two']);
});

test('ordinary values stay, private ones are hidden in prose, and secret ones in code too', async t => {
	const ordinary = {
		SESSION_DRIVER: 'database',
		APP_NAME: 'Corner Shop',
		DB_PASSWORD: 'password',
		ADMIN_PASSWORD: 'sunshine',
		JWT_SECRET: 'your-secret-here',
		AWS_REGION: 'eu-west-1',
		OPENAI_MODEL: 'gpt-4o-mini',
		FEATURE: 'checkout',
		UPLOADS: './storage/uploads',
		DATABASE_URL: 'postgres://postgres:postgres@localhost:5432/shop',
	};
	const private_ = {CUSTOMER: 'big-customer', OWNER: 'owner@shop.test', GOOGLE_CLIENT_ID: '81kf7hq2Lm9Xw4Zt'};
	const secret = {MAILGUN: '9f8g7h6j5k4l3Zx', SMTP_PASSWORD: 'correct-horse', PIN_SECRET: '83920175'};
	const envFile = Object.entries({...ordinary, ...private_, ...secret}).map(pair => pair.join('=')).join('\n');
	const {redact, find} = redactorWith({envFile});

	for (const value of Object.values(ordinary)) {
		t.is(await redact(`see ${value}`), `see ${value}`);
	}

	for (const [values, inCode] of [[private_, 0], [secret, 1]]) {
		for (const value of Object.values(values)) {
			const spans = await find(`see ${value}`);
			t.deepEqual([await redact(`see ${value}`), spans.length], ['see [REDACTED]', inCode], value);
		}
	}
});

test('an allowed value or pattern clears a false alarm, but not a longer secret or one of the user\'s patterns', async t => {
	const {redact, find} = redactorWith({
		allowed: ['zq9Wv81kfhq77', /^demo/gu, 'ftp://me:hunter2@host', 'ACME-1'], patterns: [/ACME-\d/gu],
	});
	const allowed = 'password=zq9Wv81kfhq77 token=demoQx7Lm2Vb9Kc4Rt8 ftp://me:hunter2@host';
	t.is(await redact(allowed), allowed);
	t.deepEqual(await find(allowed), []);
	t.is(await redact('password=zq9Wv81kfhq77Xk ftp://you:hunter2@host ACME-1'), 'password=[REDACTED] ftp://you:[REDACTED]@host [REDACTED]');
});
