// People write commands and prompts in YAML without quotes, and YAML takes parts of them for its own syntax: it drops
// the `!` of `! grep`, and the end of `Fix #42`. So such texts are put in quotes before the parser sees them.
//
// values.ts    finds each value in the lines, also in a file that YAML would refuse
// reading.ts   decides what one value means, with comments.ts for a `#` and folding.ts for several lines
// brackets.ts  looks into `[…]` and `{…}`
import {oneLine} from '../../system/text/printable.js';
import {refuseFile, type Remark} from '../user-file.js';
import type {KindAt} from './kinds.js';
import {readValue} from './reading.js';
import {findValues} from './values.js';

type Quoted = {
	/** Has the same lines as the file, so that the parser's line numbers hold. */
	yaml: string;
	remarks: Remark[];
	/** The line of each dotted path. */
	lines: Map<string, number>;
};

const maxMendLength = 200;

export function quoteTexts(file: string, text: string, kindAt: KindAt): Quoted {
	const {values, lines, anchors} = findValues(text, kindAt);
	const remarks: Remark[] = [];
	let yaml = '';
	let copiedUpTo = 0;
	for (const value of values) {
		const {line, start, written} = value;
		const {text: meant, remark, refusal} = readValue(value, {kindAt, anchors});
		if (refusal) {
			const problem = `line ${line + (refusal.linesDown ?? 0)}: ${refusal.problem}`;
			throw refuseFile(file, problem, oneLine(refusal.mend).slice(0, maxMendLength));
		}

		if (remark) {
			remarks.push({line, message: remark});
		}

		if (meant !== undefined) {
			yaml += text.slice(copiedUpTo, start) + JSON.stringify(meant) + written.replaceAll(/[^\n]/gu, '');
			copiedUpTo = start + written.length;
		}
	}

	return {yaml: yaml + text.slice(copiedUpTo), remarks, lines};
}
