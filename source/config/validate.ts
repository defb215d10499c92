// Checks what a settings file holds against the schema, and says what is wrong in the user's terms.
import * as v from 'valibot';
import {nearest} from '../system/text/nearest.js';
import {oneLine} from '../system/text/printable.js';
import {adapterKeys, passThroughKeys} from './adapter-schema.js';
import {nestDottedKeys} from './dotted-keys.js';
import {
	fileSchema, topKeys, workspaceKeys, type FileSettings,
} from './schema.js';
import {mendLine, type UserData} from './user-data.js';
import {refuseFile} from './user-file.js';

type Issue = v.InferIssue<typeof fileSchema>;

const keysUnder = (parent: string, keys: Record<string, unknown>) => Object.keys(keys).map(key => `${parent}.${key}`);

/** The dotted keys that an unknown one may have been meant as. */
function knownKeysNear(key: string, issue: Issue): string[] {
	if (!key.startsWith('adapters.')) {
		return [...Object.keys(topKeys), ...keysUnder('workspace', workspaceKeys)];
	}

	const adapter = oneLine(`adapters.${String(issue.path?.[1]?.key)}`);
	return [...keysUnder(adapter, adapterKeys), ...keysUnder(`${adapter}.passThrough`, passThroughKeys)];
}

const lastPart = (key: string) => key.slice(key.lastIndexOf('.') + 1);

/** Only the last parts are compared: a long start in common would make any two keys look alike. */
function guessKey(key: string, issue: Issue): string | undefined {
	const known = knownKeysNear(key, issue).filter(name => name !== key);
	const guess = nearest(lastPart(key), known.map(name => lastPart(name)));
	return known.find(name => lastPart(name) === guess);
}

function describeIssue(issue: Issue, prefix: string): string {
	const key = v.getDotPath(issue) ?? '';
	const shownKey = oneLine(prefix + key);
	if (issue.type !== 'strict_object') {
		return `${shownKey.replace(/\.$/u, '') || 'the file'} ${issue.message}`;
	}

	// Valibot expects "never" of a key that is not in the schema.
	if (issue.expected !== 'never') {
		return `${shownKey} is missing`;
	}

	const guess = guessKey(key, issue);
	if (guess) {
		return `${shownKey} is not a setting; did you mean ${prefix}${guess}?`;
	}

	const advice = key.startsWith('ait.') ? '; keys that start with ait. are set with git config' : '';
	return `${shownKey} is not a setting${advice}`;
}

/** `prefix` is the way to the settings within the file, such as `ait.` in a package.json. */
export function validateSettings(file: string, {data, lineOf}: UserData, prefix = ''): FileSettings {
	const result = v.safeParse(fileSchema, nestDottedKeys(file, data ?? {}), {abortEarly: true});
	if (!result.success) {
		const [issue] = result.issues;
		const line = lineOf?.(v.getDotPath(issue) ?? '');
		throw refuseFile(file, describeIssue(issue, prefix), mendLine(line));
	}

	return result.output;
}
