// Finds secrets by their shape. Loaded only when there is text to store.
import {lintSource} from '@secretlint/core';
import {creator as preset} from '@secretlint/secretlint-rule-preset-recommend';

export type Span = readonly [start: number, end: number];

// A `secretlint-disable` comment in an agent's output must not switch the gate off.
const rules = preset.rules.filter(rule => rule.meta.type === 'scanner').map(rule => ({id: rule.meta.id, rule}));

/** Shapes that secretlint's rules miss. The first group, if there is one, is the secret. */
const shapes = [
	// A password in a URL of any scheme.
	/:\/\/[^\s/:@]{0,200}:(?![$%{<*[])([^\s/@]{3,500})@/dgu,
	// A private key, also when its end was cut off or its line breaks are escaped.
	/-{5}BEGIN [A-Z ]{0,30}PRIVATE KEY[A-Z ]{0,10}-{5}(?:\s|\\[nr]|[A-Z][A-Za-z-]{1,20}: [^\n]{0,100}\n){1,20}[\w+/=]{16}[\w+/=\s\\]*(?:-{5}END [A-Z ]{1,50}-{5})?/dgu,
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
const overlap = 1024;

async function lintWindow(text: string, start: number): Promise<Span[]> {
	const content = text.slice(start, start + windowSize + overlap);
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

export async function findSecretShapes(text: string): Promise<Span[]> {
	const spans = shapes.flatMap(shape => [...spansOf(text, shape)]);
	for (let start = 0; start < text.length; start += windowSize) {
		spans.push(...await lintWindow(text, start));
	}

	return spans;
}
