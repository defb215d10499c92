// Cosmiconfig's explorer, made safe for a folder that someone else wrote. Left to itself it runs code in three ways:
// `.config/config.js` in the current folder, settings files that are scripts, and `$import` in a data file.
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import {cosmiconfigSync, type PublicExplorerSync} from 'cosmiconfig';
import * as v from 'valibot';
import {kindOfSetting, type FileSettings} from './schema.js';
import {parseUserData} from './user-data.js';
import {
	readUserFile, refuseFile, withoutOuterFence, type Warn,
} from './user-file.js';
import {validateSettings} from './validate.js';

const readData = (file: string, warn?: Warn) =>
	parseUserData(file, withoutOuterFence(readUserFile(file) ?? ''), {kindAt: kindOfSetting, warn});

/** The explorer reads every file as UTF-8, so it is read again here. The schema refuses `$import` like any odd key. */
const loadData = (file: string, warn?: Warn): FileSettings => validateSettings(file, readData(file, warn));

/** The explorer takes the `ait` key from what this returns. */
function loadManifest(file: string, contents: string): {ait?: FileSettings} {
	// Most manifests have no such key, and a broken one is then none of our business.
	// Without its zero bytes, UTF-16 reads as ASCII.
	const mayHaveKey = /"ait"\s*:/u.test(contents.replaceAll('\0', ''));
	const manifest = mayHaveKey ? readData(file).data : undefined;
	const hasKey = v.is(v.object({ait: v.unknown()}), manifest);
	return hasKey ? {ait: validateSettings(file, {data: manifest.ait}, 'ait.')} : {};
}

function refuseCode(file: string): never {
	throw refuseFile(file, 'settings must be YAML or JSON, not code');
}

function createLoaders(warn?: Warn) {
	const load = (file: string) => loadData(file, warn);
	return {
		noExt: load,
		'.yaml': load,
		'.yml': load,
		'.json': (file: string, contents: string) =>
			path.basename(file) === 'package.json' ? loadManifest(file, contents) : load(file),
		'.js': refuseCode,
		'.cjs': refuseCode,
		'.mjs': refuseCode,
		'.ts': refuseCode,
	};
}

/**
Runs `work` while Node names a place that can hold no files as the current folder.
A real `chdir` could not always come back: the folder may be a workspace that was removed meanwhile.
*/
function withoutCurrentFolder<T>(work: () => T): T {
	const {cwd} = process;
	process.cwd = () => os.devNull;
	try {
		if (path.resolve() !== os.devNull) {
			throw new Error('Settings cannot be read safely under this version of Node.');
		}

		return work();
	} finally {
		process.cwd = cwd;
	}
}

/** A new explorer looks for cosmiconfig's own settings in the current folder, with loaders that we cannot replace. */
export const createExplorer = (searchPlaces: string[], warn?: Warn): PublicExplorerSync =>
	withoutCurrentFolder(() => cosmiconfigSync('ait', {
		searchPlaces,
		loaders: createLoaders(warn),
		searchStrategy: 'none',
		ignoreEmptySearchPlaces: false,
		cache: false,
	}));
