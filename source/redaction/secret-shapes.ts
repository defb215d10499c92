// Finds secrets by their shape. Loaded only when there is text to store.
import {lintSource} from '@secretlint/core';
import {creator as preset} from '@secretlint/secretlint-rule-preset-recommend';

export type Span = readonly [start: number, end: number];

// A `secretlint-disable` comment in an agent's output must not switch the gate off.
const rules = preset.rules.filter(rule => rule.meta.type === 'scanner' && !rule.meta.id.endsWith('filter-comments')).map(rule => ({id: rule.meta.id, rule}));

/** Shapes that secretlint's rules miss. The first group, if there is one, is the secret. */
const shapes = [
	// A password in a URL of any scheme.
	/:\/\/[^\s/:@]{0,200}:(?![$%{<*[])([^\s/@]{3,500})@/dgu,
	// A private key, also when its end was cut off or its line breaks are escaped.
	/-{5}BEGIN [A-Z ]{0,30}PRIVATE KEY[A-Z ]{0,10}-{5}(?:\s|\\[nr]|[A-Z][A-Za-z-]{1,20}: [^\n]{0,100}\n){1,20}[\w+/=]{16}[\w+/=\s\\]*(?:-{5}END [A-Z ]{1,50}-{5})?/dgu,
	// The end of a private key whose start was cut off.
	/-{5}END [A-Z ]{0,30}PRIVATE KEY(?<=^((?:[\w+/=]{1,80}\r?\n){1,200})-{5}END [A-Z ]{0,30}PRIVATE KEY)/dgmu,
	/\b(?:AKIA|ASIA)(?![A-Z\d]{9}EXAMPLE)[A-Z\d]{16}\b/dgu,
	/\bsk-(?:ant|proj|svcacct|or)-[\w-]{24,400}/dgu,
	/\bAIza[\w-]{35}\b/dgu,
	/\b(?:[rs]k_live_|glpat-)[\w-]{20,200}/dgu,
	/\bauthorization["']?\s{0,3}[:=]\s{0,3}["']?(?:bearer|basic|token) ([\w+./=~-]{16,4000})/dgiu,
];

export function * spansOf(text: string, pattern: RegExp): Generator<Span> {
	for (const match of text.matchAll(pattern)) {
		yield match.indices?.[1] ?? [match.index, match.index + match[0].length];
	}
}

// Some of secretlint's patterns take time that grows with the square of the text, so it sees overlapping windows.
const windowSize = 16_384;
const overlap = 2048;

async function lintWindow(content: string, start: number): Promise<Span[]> {
	const {messages} = await lintSource({
		source: {content, filePath: 'text', contentType: 'text'},
		options: {noPhysicFilePath: true, config: {rules}},
	});
	return messages.map(({range, data}) => {
		// For `name = value`, some rules report the value's length from the name's start. The value itself is in `data`.
		const values = Object.values(data ?? {}).filter(value => typeof value === 'string' && value.length === range[1] - range[0]);
		const found = values.length > 0 ? content.indexOf(String(values[0]), range[0]) : -1;
		const shift = start + (found === -1 ? 0 : found - range[0]);
		return [range[0] + shift, range[1] + shift];
	});
}

// Rules want a word to start before a key. In JSON or a URL, the last letter of an escape stands there instead.
const escapes = /\\u001b\[[\d;]{0,20}m|\\u00[\da-f]{2}|\\["nrt]|%(?:0a|2[02c]|3[ad])/giu;

export async function findSecretShapes(text: string): Promise<Span[]> {
	const unescaped = text.replaceAll(escapes, escape => ' '.repeat(escape.length));
	const spans = [...new Set([text, unescaped])].flatMap(version => shapes.flatMap(shape => [...spansOf(version, shape)]));
	for (let start = 0; start < text.length; start += windowSize) {
		for (const content of new Set([text, unescaped].map(version => version.slice(start, start + windowSize + overlap)))) {
			spans.push(...await lintWindow(content, start));
		}
	}

	return spans;
}
