// Where settings files are looked for. In each list, the first that exists is the one that counts.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import {Failure, messageOf} from '../system/failure.js';
import {xdgDirectory} from '../system/files/xdg.js';
import {createExplorer} from './explorer.js';
import type {FileSettings} from './schema.js';
import {isRegularFile, refuseFile, type Warn} from './user-file.js';

export type SettingsFile = {file: string; settings: FileSettings};

const withEndings = (stem: string) => ['', '.json', '.yaml', '.yml'].map(ending => stem + ending);

const repositoryPlaces = [
	...withEndings('.aitrc'),
	...withEndings('.config/aitrc'),
	...withEndings('.config/.aitrc'),
	'package.json',
];

function search(folder: string, places: readonly string[], warn?: Warn): SettingsFile | undefined {
	// The explorer would wait for ever on a pipe, or on a committed link to /dev/zero.
	const present = places.filter(place => isRegularFile(path.join(folder, place)));
	if (present[0] === undefined) {
		return undefined;
	}

	const first = path.join(folder, present[0]);
	try {
		// The explorer skips a file that it may not read, and so would drop the user's `redact` patterns in silence.
		fs.accessSync(first, fs.constants.R_OK);
		const found = createExplorer(present, warn).search(folder);
		// eslint-disable-next-line @typescript-eslint/no-unsafe-type-assertion -- Our loaders have validated it.
		const settings = found?.config as FileSettings | undefined;
		return found ? {file: found.filepath, settings: settings ?? {}} : undefined;
	} catch (error) {
		throw error instanceof Failure ? error : refuseFile(first, messageOf(error));
	}
}

export const readRepositorySettings = (root: string, warn?: Warn) => search(root, repositoryPlaces, warn);

export const readUserSettings = (warn?: Warn) =>
	search(xdgDirectory('XDG_CONFIG_HOME'), withEndings('config'), warn)
	?? search(os.homedir(), withEndings('.aitrc'), warn);
