import {stripVTControlCharacters} from 'node:util';
import test from 'ava';
import fc from 'fast-check';
import stringWidth from 'string-width';
import {drawLine, fitLine, span} from '../../source/tui/line.js';

const fitted = (text, ...room) => fitLine([span(text)], ...room).map(part => part.text).join('');

test('a wide character is never split, and tabs go to their stops', t => {
	t.is(fitted('漢字漢字', 6), '漢字 …');
	t.is(fitted('漢字漢字', 8, 1), ' 字漢字 ');
	t.is(fitted('a\tb', 6), 'a   b ');
	t.is(fitted('👩‍👩‍👧 ok', 5), '👩‍👩‍👧 ok');
});

test('any text takes exactly its width, and holds no control character', t => {
	const text = fc.string({unit: fc.constantFrom(...'a ─漢😀é\t\n\r\u001B\u009B\u200B\u202E', '\u001B[2J', 'e\u0301', '👩‍👩‍👧')});
	fc.assert(fc.property(fc.array(text), fc.integer({min: 1, max: 60}), fc.nat(20), (texts, width, sideways) => {
		const drawn = drawLine(fitLine(texts.map(text => span(text)), width, sideways), width);
		t.is(stringWidth(drawn), width);
		t.false(drawn.includes('\u001B[2J'));
		t.notRegex(stripVTControlCharacters(drawn), /[\p{Control}\u202E]/u);
	}), {seed: 1, numRuns: 300});
});
