// Finds secrets by their shape. Loaded only when there is text to store.
import {lintSource} from '@secretlint/core';
import {creator as preset} from '@secretlint/secretlint-rule-preset-recommend';
import {spansOf, type Span} from './spans.js';

// A `secretlint-disable` comment in an agent's output must not switch the scan off.
const rules = preset.rules
	.filter(rule => rule.meta.type === 'scanner' && !rule.meta.id.endsWith('filter-comments'))
	.map(rule => ({id: rule.meta.id, rule}));

/** A private key, also when its end was cut off or its line breaks are escaped. */
const privateKeyParts = [
	/-{5}BEGIN [A-Z ]{0,30}PRIVATE KEY[A-Z ]{0,10}-{5}/u,
	// Line breaks, and headers such as `Proc-Type: 4,ENCRYPTED`.
	/(?:\s|\\[nr]|[A-Z][A-Za-z-]{1,20}: [^\n]{0,100}\n){1,20}/u,
	// The key itself, in base64.
	/[\w+/=]{16}[\w+/=\s\\]*/u,
	/(?:-{5}END [A-Z ]{1,50}-{5})?/u,
];

/** Shapes that secretlint's rules miss. The first group, if there is one, is the secret. */
const shapes = [
	// A password in a URL of any scheme.
	/:\/\/[^\s/:@]{0,200}:(?![$%{<*[])([^\s/@]{3,500})@/dgu,
	new RegExp(privateKeyParts.map(({source}) => source).join(''), 'dgu'),
	// The end of a private key whose start was cut off.
	/-{5}END [A-Z ]{0,30}PRIVATE KEY(?<=^((?:[\w+/=]{1,80}\r?\n){1,200})-{5}END [A-Z ]{0,30}PRIVATE KEY)/dgmu,
	// The id of an AWS key, unless it is an example from their documentation.
	/\b(?:AKIA|ASIA)(?![A-Z\d]{9}EXAMPLE)[A-Z\d]{16}\b/dgu,
	// Keys of Anthropic, OpenAI and OpenRouter.
	/\bsk-(?:ant|proj|svcacct|or)-[\w-]{24,400}/dgu,
	// A Google API key.
	/\bAIza[\w-]{35}\b/dgu,
	// Keys of Stripe and GitLab.
	/\b(?:[rs]k_live_|glpat-)[\w-]{20,200}/dgu,
	// An HTTP Authorization header.
	/\bauthorization["']?\s{0,3}[:=]\s{0,3}["']?(?:bearer|basic|token) ([\w+./=~-]{16,4000})/dgiu,
];

// Some of secretlint's patterns take time that grows with the square of the text, so it sees overlapping windows.
const windowLength = 16_384;
const windowOverlap = 2048;

async function lintWindow(content: string, windowStart: number): Promise<Span[]> {
	const {messages} = await lintSource({
		source: {content, filePath: 'text', contentType: 'text'},
		options: {noPhysicFilePath: true, config: {rules}},
	});
	return messages.map(({range: [start, end], data}) => {
		// For `name = value`, some rules report a range that is as long as the value but starts at the name.
		// The value itself is in `data`.
		const length = end - start;
		const values: unknown[] = Object.values(data ?? {});
		const value = values.find(item => typeof item === 'string' && item.length === length);
		const valueStart = typeof value === 'string' ? content.indexOf(value, start) : -1;
		const startInText = windowStart + (valueStart === -1 ? start : valueStart);
		return [startInText, startInText + length];
	});
}

// Rules want a word to start before a key. In JSON or a URL, the last letter of an escape stands there instead.
const escapes = /\\u001b\[[\d;]{0,20}m|\\u00[\da-f]{2}|\\["nrt]|%(?:0a|2[02c]|3[ad])/giu;

export async function findSecretShapes(text: string): Promise<Span[]> {
	// Spaces of the same length leave every offset as it was.
	const withEscapesBlanked = text.replaceAll(escapes, escape => ' '.repeat(escape.length));
	const versions = [...new Set([text, withEscapesBlanked])];
	const spans = versions.flatMap(version => shapes.flatMap(shape => [...spansOf(version, shape)]));
	for (let start = 0; start < text.length; start += windowLength) {
		const end = start + windowLength + windowOverlap;
		const windows = new Set(versions.map(version => version.slice(start, end)));
		for (const content of windows) {
			spans.push(...await lintWindow(content, start));
		}
	}

	return spans;
}
