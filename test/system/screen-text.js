import test from 'ava';
import fc from 'fast-check';
import {screenText, sizeMark} from '../../source/system/terminal/screen-text.js';

const csi = '\u001B[';
const onTerminal = text => sizeMark({cols: 20, rows: 5}) + text + sizeMark();

test('what was drawn over is gone, and what came before and after stays', async t => {
	const redrawn = `Question\r\nthinking.\r\n${csi}1A${csi}2Kthinking..\r\n${csi}1A${csi}2KThe${csi}2Canswer\r\n`;
	t.is(await screenText(`setup\n${onTerminal(redrawn)}check\nok\n`), 'setup\nQuestion\nThe  answer\ncheck\nok\n');
});

test('a full screen is kept as it last was, and a wrapped line is whole', async t => {
	const long = 'x'.repeat(50);
	const full = `${csi}?1049h${csi}2;1Hfirst${csi}2J${csi}2;3Hsecond`;
	t.is(await screenText(onTerminal(full)), '\n  second\n');
	t.is(await screenText(onTerminal(`${full}${csi}2J${csi}?1049l${long}\r\n`)), `\n  second\n${long}\n`);
});

test('more lines than the emulator keeps are all there', async t => {
	const text = await screenText(onTerminal(`${csi}Hfirst\r\n${'y\r\n'.repeat(30_000)}`));
	t.is(text, `first\n${'y\n'.repeat(30_000)}`);
});

test('any output gives text without escape sequences', async t => {
	const piece = fc.oneof(fc.string({unit: 'binary', maxLength: 5}).map(text => text.replaceAll('\u001B', '')), fc.constantFrom(`${csi}H`, `${csi}9A`, `${csi}?1049h`, `${csi}?1049l`, `${csi}2J`, '\r\n', sizeMark(), sizeMark({cols: 2, rows: 1}), sizeMark({cols: 999, rows: 3})));
	await fc.assert(fc.asyncProperty(fc.array(piece, {maxLength: 20}), async pieces => {
		const text = await screenText(pieces.join(''));
		t.false(text.includes(csi));
	}), {seed: 16, numRuns: 60});
});
