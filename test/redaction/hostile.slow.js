import test from 'ava';
import {redactorWith} from '../helpers/redactor.js';
import {githubToken, keyLine} from '../helpers/secrets.js';

const units = [
	['a', 'A', '1', ' ', '\n', '\\', '\0a', String.raw`\u0041`, '\u001B[', '\u001B]', '\u001B ', '[REDACTED]'],
	['://a:', '://a:b@', '://', 'eyJ', '-eyJ', 'eyJaaaaaaaaaaaa.', 'sk-', 'hf_', 'hvs.a.', 'SG.', 'ab_aB3', 'Ma-'],
	['token=', 'token="', 'PASSWORD=', 'password ', 'key-', '?key=', '("key",', '\n--key', 'token=aB3dE6gH9jK2 '],
	[' -u a:', 'login ', 'mysql -p', 'redis-cli ', 'authorization: ', '_authToken=', `a\n${keyLine('END')}`],
].flat();

const hostile = (unit, length) => unit.repeat(length / unit.length);

// A search that went over the text again from each place in it would not end within the suite's time limit.
test('a megabyte of hostile text is scanned to its end', async t => {
	const {redact} = redactorWith({allowed: ['demo', /^demo_\w+$/gu]});
	for (const unit of units) {
		const redacted = await redact(`${hostile(unit, 1_000_000)}\n. ${githubToken}`);
		t.is(redacted.slice(-12), '. [REDACTED]', JSON.stringify(unit));
	}
});

test('a hostile .env file is read to its end', async t => {
	for (const unit of ['a', ' ', '#', '# a', '# a\n', 'A=', 'A="', 'A=\u201C\n', 'A=1.', 'A=/', 'A=a://', 'A_KEY=a.']) {
		const {redact} = redactorWith({envFile: `${hostile(unit, 200_000)}\nLAST=big-customer`});
		t.is(await redact('for big-customer'), 'for [REDACTED]', JSON.stringify(unit));
	}
});
