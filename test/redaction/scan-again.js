import test from 'ava';
import fc from 'fast-check';
import {redactorWith} from '../helpers/redactor.js';
import {githubToken} from '../helpers/secrets.js';

const redactor = redactorWith({envFile: 'CUSTOMER=big-customer-7', patterns: [/\b[A-Z]{8}\b/gu, /pin=\S+/gu]});

test('a stored text is searched for secrets, private values and patterns, but not for paths', async t => {
	t.deepEqual(await redactor.findInRecord(`a ${githubToken}`), [[2, 42]]);
	t.deepEqual(await redactor.findInRecord('big-customer-7 pin=1'), [[0, 14], [15, 20]]);
	t.deepEqual(await redactor.findInRecord('/srv/code/shop [REDACTED]'), []);
	t.deepEqual(await redactor.findInRecord('pin=[REDACTED]12'), [[0, 4], [14, 16]]);
});

test('redacted text scans clean, and a second redaction leaves it as it is', async t => {
	const secrets = [githubToken, 'big-customer-7', 'ABCDEFGH', 'pin=', 'zq9Wv81kfhq77', '[REDACTED]'];
	const glue = [' ', '\n', '"', '\\', '@host', 'x', 'https://me:', 'password=', 'Authorization: Bearer ', '\u001B[31m'];
	await fc.assert(fc.asyncProperty(fc.array(fc.constantFrom(...secrets, ...glue), {maxLength: 12}), async parts => {
		const redacted = await redactor.redact(parts.join(''));
		t.deepEqual(await redactor.findInRecord(redacted), []);
		t.is(await redactor.redact(redacted), redacted);
	}), {seed: 1, numRuns: 100});
});
