// Editable installs: a Python environment's notes that a package's code is in some other folder.
import os from 'node:os';
import path from 'node:path';
import {
	canRead, inspect, listDirectory, readText,
} from '../../system/files/read.js';
import type {Environment} from '../../system/process/environment.js';
import {findExecutable} from '../../system/process/executable.js';

export type EditableInstall = {
	/** The file that makes the install. */
	file: string;
	/** The folder that Python would have to search to find the same code. */
	folder: string;
};

const finderName = /^_.*editable.*\.py$/u;
const quotedPath = /(?<=["'])\/[^\n"']+(?=["'])/gu;

const namesIn = (folder: string) => canRead(folder) ? listDirectory(folder) : [];

function packageFolders(prefix: string): string[] {
	const versions = ['lib', 'local/lib']
		.map(name => path.join(prefix, name))
		.flatMap(lib => namesIn(lib).filter(name => /^py(?:thon|py)\d/u.test(name)).map(name => path.join(lib, name)));
	return versions.flatMap(folder => ['site-packages', 'dist-packages'].map(name => path.join(folder, name)));
}

function foldersNamedBy(file: string): string[] {
	const text = canRead(file) && !inspect(file)?.isDirectory() ? readText(file) ?? '' : '';
	// A finder names each package itself, where a `.pth` file names the folder above.
	if (file.endsWith('.py')) {
		return text.match(quotedPath)?.map(location => path.dirname(location)) ?? [];
	}

	const lines = text.split('\n').map(line => line.trim()).filter(line => !/^(?:$|#|import\s)/u.test(line));
	return lines.map(line => path.resolve(path.dirname(file), line));
}

/** The editable installs of the Python that is installed at `prefix`. */
export function listEditableInstalls(prefix: string): EditableInstall[] {
	return packageFolders(prefix)
		.flatMap(folder => namesIn(folder)
			.filter(name => name.endsWith('.pth') || finderName.test(name))
			.map(name => path.join(folder, name)))
		.flatMap(file => foldersNamedBy(file).map(folder => ({file, folder})));
}

/** The path that a virtual environment was made at, as its scripts spell it. */
export function recordedLocation(folder: string): string | undefined {
	const script = path.join(folder, 'bin', 'activate');
	const text = canRead(script) ? readText(script) ?? '' : '';
	return /^\s*(?:export )?VIRTUAL_ENV=["']?(\/[^\n"']+)/mu.exec(text)?.[1];
}

/** Where the Pythons that a command would start keep their packages. */
export function pythonPrefixes(environment: Environment, directory: string): string[] {
	const programs = ['python', 'python3'].flatMap(name => findExecutable(name, directory, environment.PATH) ?? []);
	const prefixes = programs.map(program => path.dirname(path.dirname(program)));
	// A virtual environment does not see what `pip install --user` installed.
	const user = environment.VIRTUAL_ENV ?? path.join(os.homedir(), '.local');
	return [...new Set([...prefixes, user])];
}
