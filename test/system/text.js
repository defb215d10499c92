import {execFileSync} from 'node:child_process';
import test from 'ava';
import fc from 'fast-check';
import {oneLine, plainOutput, printable} from '../../source/system/text/printable.js';
import {quoteCommand} from '../../source/system/text/shell-quote.js';

test('printable text holds no control character', t => {
	const unit = fc.integer({min: 0, max: 0xA0}).map(code => String.fromCodePoint(code));
	fc.assert(fc.property(fc.string({unit}), text => {
		t.notRegex(printable(text), /[^\P{Cc}\n\t]/u);
		t.notRegex(oneLine(text), /\p{Cc}/u);
	}), {seed: 1});
	t.is(printable('\u001B[2J\u202Eé\t'), '^[[2J<U+202E>é\t');
});

test('terminal output becomes what a person last saw of each line', t => {
	t.is(plainOutput('\u001B]0;title\u0007\u001B[1mbo\u001B[0mld\r\n10%\r100%\r\none\u001B[1Ctwo\n\u001B[1Gthree'), 'bold\n100%\none two\nthree');
});

test('a shell reads quoted words back as they were', t => {
	const words = fc.sample(fc.string({unit: fc.constantFrom(...'a \'"$`\\*~#!\n;é')}), {seed: 1, numRuns: 200});
	const printed = execFileSync('sh', ['-c', String.raw`printf '%s\0' ${quoteCommand(words)}`], {encoding: 'utf8'});
	t.deepEqual(printed.split('\0').slice(0, -1), words);
});
