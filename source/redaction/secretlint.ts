// Runs secretlint's recommended rules.
import {lintSource} from '@secretlint/core';
import {creator as preset} from '@secretlint/secretlint-rule-preset-recommend';
import type {Span} from './spans.js';

const unwantedRules = [
	// A `secretlint-disable` comment in an agent's output must not switch the scan off.
	'filter-comments',
	// These report a whole URL, whatever its password. `url-passwords.ts` does their job.
	'basicauth',
	'database-connection-string',
];

const rules = preset.rules
	.filter(({meta}) => meta.type === 'scanner' && !unwantedRules.some(name => meta.id.endsWith(name)))
	.map(rule => ({id: rule.meta.id, rule}));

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

/** Each thing that the rules find has such a run. Starting them costs more than all of our own search. */
const keyLikeRun = /[\w+/=-]{16}/u;

/** `versions` are spellings of one text, all of the same length. */
export async function findWithSecretlint(versions: readonly string[]): Promise<Span[]> {
	const found: Span[][] = [];
	for (let start = 0; start < (versions[0]?.length ?? 0); start += windowLength) {
		const windows = new Set(versions.map(version => version.slice(start, start + windowLength + windowOverlap)));
		for (const content of [...windows].filter(window => keyLikeRun.test(window))) {
			found.push(await lintWindow(content, start));
		}
	}

	return found.flat();
}
