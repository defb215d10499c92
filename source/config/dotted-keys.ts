// The docs and the messages spell a nested setting as `workspace.setup`, so a file may too.
import {oneLine} from '../system/text/printable.js';
import {isMapping} from './shapes.js';
import {refuseFile} from './user-file.js';

type Entry = {path: string[]; value: unknown};

/** An adapter's name may hold dots, so it ends where one of its keys starts. */
const adapterKey = /^adapters\.(?<name>.+?)(?:\.(?<key>commands|headless|resume|passThrough(?:\..+)?))?$/u;

function splitKey(parent: readonly string[], key: string): string[] {
	const holdsNames = ['adapters', 'workspace.env'].includes(parent.join('.'));
	if (holdsNames || (parent.length === 0 && !/^(?:adapters|workspace)\./u.test(key))) {
		return [key];
	}

	const {name, key: rest} = adapterKey.exec(key)?.groups ?? {};
	return name === undefined ? key.split('.') : ['adapters', name, ...rest?.split('.') ?? []];
}

/** No setting is nested deeper, and an alias can make a mapping that holds itself. */
const maxDepth = 4;

function nest(file: string, entries: readonly Entry[], parent: readonly string[]): Record<string, unknown> {
	const groups = new Map<string, Entry[]>();
	for (const {path: [key = '', ...path], value} of entries) {
		groups.set(key, [...groups.get(key) ?? [], {path, value}]);
	}

	return Object.fromEntries([...groups].map(([key, group]) => [key, merge(file, group, [...parent, key])]));
}

/** The value of one key, from all the entries that give it or a part of it. */
function merge(file: string, entries: readonly Entry[], key: readonly string[]): unknown {
	const given = entries.filter(({path, value}) => path.length > 0 || value !== null);
	const hasParts = given.length > 0 && given.every(({path, value}) => path.length > 0 || isMapping(value));
	if (hasParts && key.length < maxDepth) {
		const parts = given.flatMap(({path, value}) => path.length === 0 && isMapping(value)
			? Object.entries(value).map(([name, inner]) => ({path: splitKey(key, name), value: inner}))
			: {path, value});
		return nest(file, parts, key);
	}

	if (given.length > 1) {
		throw refuseFile(file, `${oneLine(key.join('.'))} is set twice`);
	}

	const [{path, value} = {path: [], value: null}] = given;
	return path.length > 0 ? {[path.join('.')]: value} : value;
}

/** The same settings, with each dotted key in its nested place. */
export const nestDottedKeys = (file: string, settings: unknown) => merge(file, [{path: [], value: settings}], []);
