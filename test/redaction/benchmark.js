import fs from 'node:fs';
import path from 'node:path';
import test from 'ava';
import {redactorWith} from '../helpers/redactor.js';
import {projectRoot} from '../helpers/sandbox.js';
import {secretShapes} from '../helpers/secret-shapes.js';

const {find, findInRecord, redact, redactAll} = redactorWith();

test('at least 95% of made-up secrets are masked whole, and found in code', async t => {
	const shapes = [1, 2].flatMap(seed => secretShapes(seed));
	const missed = [];
	for (const {name, text, secret} of shapes) {
		const start = text.indexOf(secret);
		const inCode = await find(text);
		const redacted = await redact(text);
		const isWhole = inCode.some(([from, to]) => from <= start && to >= start + secret.length);
		if (!isWhole || [secret.slice(0, 12), secret.slice(-12)].some(part => redacted.includes(part))) {
			missed.push(name);
		}
	}

	t.true(secretShapes(1).length >= 60);
	t.true(missed.length <= shapes.length * 0.05, `Missed: ${missed.join(', ')}`);
});

test('nothing is redacted in this project\'s source, docs and lock file', async t => {
	const inFolders = ['source', 'docs', 'hooks'].flatMap(folder =>
		fs.readdirSync(path.join(projectRoot, folder), {recursive: true}).map(file => path.join(folder, file)));
	const files = [...inFolders, 'readme.md', 'package.json', 'package-lock.json']
		.filter(file => fs.statSync(path.join(projectRoot, file)).isFile());
	const text = files.map(file => fs.readFileSync(path.join(projectRoot, file), 'utf8')).join('\n');

	const spans = await findInRecord(text);

	t.true(files.length > 300);
	t.deepEqual(spans.map(([start, end]) => text.slice(start - 30, end)), []);
});

test('words, placeholders, stock passwords, ids and code are left alone', async t => {
	const ordinary = [
		'postgres://postgres:postgres@localhost:5432/test mysql://root:root@db/shop amqp://guest:guest@queue',
		'postgres://shop:shop_password@db/shop https://user:password@example.com redis://:$REDIS_PASSWORD@cache',
		'mongodb://admin:admin123@mongo https://me:<token>@git.test https://me:{{pass}}@git.test ftp://me:banana@host',
		'API_KEY=your-api-key-here DB_PASSWORD=changeme SECRET_KEY=dev-secret JWT_SECRET=replace_with_a_long_value',
		`OPENAI_API_KEY=sk-${'x'.repeat(48)} GITHUB_TOKEN=ghp_${'X'.repeat(36)} token: ${'0'.repeat(32)}`,
		'//registry.npmjs.org/:_authToken=<your token>',
		'const accessToken = await getAccessTokenV2(req.headers.authorization); password: hashedPassword,',
		'e.token=t.x1||n.a2;private_key: ed25519.Ed25519PrivateKey; secretName: payments-tls-2024',
		'cache_key: 3f2a91c0d4e5b6a7980112233445566778899aab key: 3f2a91c0d4e5b6a7980112233445566778899aab',
		'"session_id":"9b2e4f60-71c3-4d8a-a5f1-0c6d2e8b7a34","id":"toolu_01Qx7Lm2Vb9Kc4Rt8Zw3Hn6Jd5Fp1Gs0Y"',
		'"js-tokens": "^4.0.0-rc.12", --password-file=./keys/db7x.txt, hf_hub_download, npm_config_user_agent',
		'Authorization: Bearer YOUR_ACCESS_TOKEN, mkdir -p build/x86_64, git push -u origin:feature-branch',
	];
	t.deepEqual(await redactAll(ordinary), ordinary);
});

test('a secret is found when it is the next word of a command line', async t => {
	const {secret} = secretShapes(1).find(({name}) => name === 'DB_PASSWORD=#');
	t.deepEqual(await redactAll(['deploy', '--password', secret]), ['deploy', '--password', '[REDACTED]']);
	t.deepEqual(await redactAll(['curl', '-u', `me:${secret}`]), ['curl', '-u', 'me:[REDACTED]']);
});
