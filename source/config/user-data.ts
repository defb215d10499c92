// YAML and JSON that people write: settings and task lists.
import {defaultLoadersSync} from 'cosmiconfig';
import {messageOf} from '../system/failure.js';
import {firstLine, oneLine} from '../system/text/printable.js';
import {
	refuseFile, tellRemarks, type Remark, type Warn,
} from './user-file.js';
import type {KindAt} from './yaml/kinds.js';
import {quoteTexts} from './yaml/quote-texts.js';

export type UserData = {
	data: unknown;
	/** The line of a dotted path such as `tasks.0.check`, or else of the nearest thing that holds it. */
	lineOf?: (path: string) => number | undefined;
};

type Options = {kindAt: KindAt; warn?: Warn};

const maxReasonLength = 200;

export const mendLine = (line: number | undefined) =>
	line === undefined ? undefined : `Mend line ${line} and try again.`;

const refuseSyntax = (file: string, reason: string, hint?: string) =>
	refuseFile(file, oneLine(reason).slice(0, maxReasonLength), hint);

function loadYaml(file: string, text: string): unknown {
	try {
		return defaultLoadersSync['.yaml'](file, text);
	} catch (error) {
		// Cosmiconfig puts the file's name before the parser's reason, and the parser quotes the file after it.
		const reason = firstLine(messageOf(error).replace(/^YAML Error in .*\n/u, ''));
		const line = /\((?<line>\d+):\d+\)$/u.exec(reason)?.groups?.line;
		const hint = `Look at line ${line} and the one before it. Indent with spaces, give each key once, `
			+ 'and put text that YAML may misread in single quotes.';
		throw refuseSyntax(file, reason, line === undefined ? undefined : hint);
	}
}

function parseYaml(file: string, text: string, {kindAt, warn}: Options): UserData {
	const {yaml, remarks, lines} = quoteTexts(file, text, kindAt);
	const data = loadYaml(file, yaml);
	tellRemarks(file, remarks, warn);
	const lineOf = (path: string): number | undefined =>
		lines.get(path) ?? (path.includes('.') ? lineOf(path.slice(0, path.lastIndexOf('.'))) : undefined);
	return {data, lineOf};
}

function parseJson(file: string, text: string): unknown {
	try {
		return JSON.parse(text);
	} catch (error) {
		const onLine = (_: string, position: string) => `on line ${text.slice(0, Number(position)).split('\n').length}`;
		throw refuseSyntax(file, messageOf(error).replace(/at position (\d+).*/u, onLine));
	}
}

/** Of a key that an object has twice, JSON keeps the last value and says nothing. */
function findRepeatedKeys(json: string): Remark[] {
	const remarks: Remark[] = [];
	const objects: Array<Set<string>> = [];
	let line = 1;
	for (const {0: token, groups} of json.matchAll(/[\n{}]|(?<text>"(?:[^"\\]|\\.)*")(?<colon> *:)?/gu)) {
		const key = groups?.colon === undefined ? undefined : groups.text;
		line += token === '\n' ? 1 : 0;
		if (token === '{') {
			objects.push(new Set());
		} else if (token === '}') {
			objects.pop();
		} else if (key !== undefined) {
			if (objects.at(-1)?.has(key)) {
				remarks.push({line, message: `${oneLine(key)} is there twice, and only this one counts.`});
			}

			objects.at(-1)?.add(key);
		}
	}

	return remarks;
}

export function parseUserData(file: string, text: string, options: Options): UserData {
	if (text.trim() === '') {
		return {data: {}};
	}

	// YAML is a superset of JSON, but would let a `.json` file through that no other tool can read.
	if (!file.endsWith('.json')) {
		return parseYaml(file, text, options);
	}

	const data = parseJson(file, text);
	tellRemarks(file, findRepeatedKeys(text), options.warn);
	return {data};
}
