import * as v from 'valibot';
import {adapters} from './adapter-schema.js';
import {allowedValues} from './allowed-value.js';
import {secretPatterns} from './secret-pattern.js';
import {
	mapping, text, texts, withoutNul,
} from './shapes.js';
import type {KindAt, TextKind} from './yaml/kinds.js';

const bytesPerUnit: Record<string, number> = {k: 1024, m: 1024 ** 2, g: 1024 ** 3};

/** Zero for what is no size. */
function sizeInBytes(written: string | number): number {
	const match = /^(?<amount>\d+(?:\.\d+)?)\s?(?:(?<unit>[kmg])i?)?b?$/iu.exec(String(written));
	const {amount = '0', unit = ''} = match?.groups ?? {};
	return Number(amount) * (bytesPerUnit[unit.toLowerCase()] ?? 1);
}

const sizeMessage = 'must be a size such as "25 MB", or a number of bytes';

const size = v.pipe(
	v.union([v.number(), v.string()], sizeMessage),
	v.transform(written => sizeInBytes(written)),
	v.minValue(1, sizeMessage),
);

const variableName = v.pipe(
	v.string(),
	v.regex(/^[a-z_]\w*$/iu, 'is not a valid name for a variable'),
	v.check(name => !name.startsWith('AIT_'), 'is reserved, as is every name that starts with AIT_'),
);

const variableMessage = 'must be text or a whole number; put it in quotes';

const variableValue = v.pipe(
	v.union([v.string(), v.number(), v.boolean()], variableMessage),
	// The parser has already read a version 3.10 as the number 3.1.
	v.check(value => typeof value !== 'number' || Number.isSafeInteger(value), variableMessage),
	v.transform(String),
	withoutNul,
);

const patternMessage = 'must be a regular expression that matches at least one character, '
	+ String.raw`such as ACME-\d+ or /acme-\d+/i`;

const patterns = v.pipe(texts, v.checkItems(source => secretPatterns(source).length > 0, patternMessage));

export const workspaceKeys = {
	root: v.nullish(text),
	copy: v.nullish(texts),
	keep: v.nullish(texts),
	dependencies: v.nullish(v.boolean('must be true or false')),
	setup: v.nullish(texts),
	teardown: v.nullish(texts),
	serve: v.nullish(text),
	env: v.nullish(mapping(v.record(variableName, variableValue))),
	maxFileSize: v.nullish(size),
};

export const topKeys = {
	$schema: v.nullish(v.string('must be text')),
	adapters: v.nullish(adapters),
	assistedBy: v.nullish(v.boolean('must be true or false')),
	check: v.nullish(texts),
	contextBudget: v.nullish(v.pipe(size, v.maxValue(64 * 1024, 'must be at most 64 KB'))),
	notify: v.nullish(text),
	redact: v.nullish(patterns),
	redactAllow: v.nullish(allowedValues),
	storePrompts: v.nullish(v.boolean('must be true or false')),
	workspace: v.nullish(mapping(v.strictObject(workspaceKeys))),
};

export const fileSchema = mapping(v.strictObject(topKeys));

/** The settings in one file. An empty key counts as absent. */
export type FileSettings = v.InferOutput<typeof fileSchema>;

const textKinds: Array<[key: RegExp, kind: TextKind]> = [
	[/^(?:check|notify|workspace\.(?:setup|teardown|serve))$/u, 'command'],
	[/^redact$/u, 'expression'],
	[/^workspace\.(?:copy|keep|root)$/u, 'path'],
	[/^(?:workspace\.env\..+|adapters\..+\.(?:headless|resume))$/u, 'word'],
];

export const kindOfSetting: KindAt = path => {
	const key = path.filter(step => typeof step === 'string').join('.');
	return textKinds.find(([pattern]) => pattern.test(key))?.[1];
};
