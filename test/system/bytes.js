import {Buffer} from 'node:buffer';
import test from 'ava';
import fc from 'fast-check';
import {decodeBytes, encodeText} from '../../source/system/text/bytes.js';

const piece = fc.oneof(
	fc.uint8Array({maxLength: 4}).map(bytes => Buffer.from(bytes)),
	fc.string({unit: 'binary', maxLength: 2}).map(text => Buffer.from(text)),
	// An encoded surrogate, an overlong slash, a byte order mark, and a character whose second half looks like an escape.
	fc.constantFrom('edb280', 'c0af', 'efbbbf', 'f0908280').map(hex => Buffer.from(hex, 'hex')),
);

test('any bytes survive the trip through a string, and through JSON', t => {
	fc.assert(fc.property(fc.array(piece), pieces => {
		const bytes = Buffer.concat(pieces);
		const json = Buffer.from(JSON.stringify(decodeBytes(bytes)));
		t.deepEqual(encodeText(JSON.parse(json)), bytes);
	}), {seed: 1, numRuns: 1000});
});

test('the valid part of a name stays readable', t => {
	t.is(decodeBytes(Buffer.concat([Buffer.from('é🙂'), Buffer.of(0xFF), Buffer.from('x')])), 'é🙂\uDCFFx');
});
