// Checks what a settings file holds against the schema, and says what is wrong in the user's terms.
import * as v from 'valibot';
import {nearest} from '../system/text/nearest.js';
import {oneLine} from '../system/text/printable.js';
import {adapterKeys, passThroughKeys} from './adapter-schema.js';
import {
	fileSchema, topKeys, workspaceKeys, type FileSettings,
} from './schema.js';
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

	const known = knownKeysNear(key, issue).filter(name => name !== key);
	const guess = known.find(name => name === `workspace.${key}`) ?? nearest(key, known);
	return guess ? `${shownKey} is not a setting; did you mean ${prefix}${guess}?` : `${shownKey} is not a setting`;
}

/** `prefix` is the way to the settings within the file, such as `ait.` in a package.json. */
export function validateSettings(file: string, value: unknown, prefix = ''): FileSettings {
	const result = v.safeParse(fileSchema, value ?? {}, {abortEarly: true});
	if (!result.success) {
		throw refuseFile(file, describeIssue(result.issues[0], prefix));
	}

	return result.output;
}
