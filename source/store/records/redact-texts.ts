// Redacts the prose in an event, or in a line of a conversation, before it is stored.
import path from 'node:path';
import * as v from 'valibot';
import type {Store} from '../store.js';
import {anyPath, prose} from './prose.js';

/** A value, with the schema that says which of its texts are prose. */
export type Described = {data: unknown; schema: v.GenericSchema};

/** The properties by which valibot's schemas hold other schemas. */
type Schema = v.GenericSchema & {
	entries?: Record<string, Schema>;
	item?: Schema;
	value?: Schema;
	wrapped?: Schema;
	options?: readonly Schema[];
};

type Replace = (text: string, schema: Schema) => string;

const maxTextLength = 100_000;

/** A copy of a JSON value in which each string is replaced. What its schema does not describe counts as prose. */
function mapTexts(value: unknown, schema: Schema | undefined, replace: Replace): unknown {
	if (schema?.wrapped) {
		return mapTexts(value, schema.wrapped, replace);
	}

	if (schema?.type === 'variant' || schema?.type === 'union') {
		return mapTexts(value, schema.options?.find(option => v.is(option, value)), replace);
	}

	if (typeof value === 'string') {
		return replace(value, schema ?? prose);
	}

	if (Array.isArray(value)) {
		return value.map(item => mapTexts(item, schema?.item, replace));
	}

	if (typeof value === 'object' && value !== null) {
		const mapField = (key: string, item: unknown) =>
			mapTexts(item, schema?.entries?.[key] ?? schema?.value, replace);
		return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapField(key, item)]));
	}

	return value;
}

function collectProse(values: readonly Described[]): string[] {
	const texts: string[] = [];
	function collect(text: string, schema: Schema): string {
		if (schema === prose) {
			texts.push(text);
		}

		return text;
	}

	for (const {data, schema} of values) {
		mapTexts(data, schema, collect);
	}

	return texts;
}

const truncate = (text: string) => text.length > maxTextLength ? `${text.slice(0, maxTextLength)}…` : text;

/** The same data, with all prose in it redacted and no longer than the limit. */
export async function redactTexts({redactor}: Store, values: readonly Described[]): Promise<unknown[]> {
	// All the texts are scanned in one call, and then put back in the order in which they were collected.
	const redacted = await redactor.redactAll(collectProse(values));
	const remaining = redacted.values();
	function replace(text: string, schema: Schema): string {
		if (schema !== prose) {
			return schema === anyPath && path.isAbsolute(text) ? redactor.hideMachine(text) : text;
		}

		const {value: next} = remaining.next();
		if (next === undefined) {
			throw new Error('The redactor returned fewer texts than it was given.');
		}

		return truncate(next);
	}

	return values.map(({data, schema}) => mapTexts(data, schema, replace));
}
