// The copies are what the user installed, which need not be what the workspace's commit asks for.
import path from 'node:path';
import * as v from 'valibot';
import {canRead, readText} from '../../system/files/read.js';
import {parseJson} from '../../system/text/json.js';
import {isPythonEnvironment} from './installed.js';

const nodeLockFiles = ['package-lock.json', 'npm-shrinkwrap.json', 'pnpm-lock.yaml', 'yarn.lock', 'bun.lock'];
const pythonLockFiles = ['uv.lock', 'poetry.lock', 'pdm.lock', 'Pipfile.lock', 'requirements.txt'];
const vendorLockFiles = ['composer.lock', 'Gemfile.lock', 'go.sum'];

const npmPackage = v.object({version: v.optional(v.string()), optional: v.optional(v.boolean())});
const npmLock = v.object({packages: v.record(v.string(), npmPackage)});

const textOf = (file: string) => canRead(file) ? readText(file)?.replaceAll('\r\n', '\n') : undefined;

function lockFilesFor(folder: string): string[] {
	if (path.basename(folder) === 'node_modules') {
		return nodeLockFiles;
	}

	return isPythonEnvironment(folder) ? pythonLockFiles : vendorLockFiles;
}

function differsFromNpmInstall(lock: string, folder: string): boolean | undefined {
	const installed = parseJson(npmLock, textOf(path.join(folder, '.package-lock.json')))?.packages;
	const wanted = installed && parseJson(npmLock, lock)?.packages;
	if (!installed || !wanted) {
		return undefined;
	}

	// Optional packages are often for other platforms.
	return Object.entries(wanted)
		.filter(([name]) => name.includes('node_modules/'))
		.some(([name, {version, optional}]) => name in installed ? installed[name]?.version !== version : !optional);
}

/** By the installer's own note of what it installed. Nothing, if it leaves none. */
function differsFromInstall(name: string, lock: string, folder: string): boolean | undefined {
	if (name === 'pnpm-lock.yaml') {
		const installed = textOf(path.join(folder, '.pnpm', 'lock.yaml'));
		return installed === undefined ? undefined : installed !== lock;
	}

	return name.endsWith('.json') ? differsFromNpmInstall(lock, folder) : undefined;
}

/**
The workspace's lock files that its copies, `entries`, were not installed from.
Where the installer leaves no note, the lock file in `checkoutRoot` is taken for the installed one, if that is given.
*/
export function listStaleLockFiles(root: string, entries: readonly string[], checkoutRoot?: string): string[] {
	function isStale(file: string, folder: string): boolean {
		const lock = textOf(path.join(root, file));
		if (lock === undefined) {
			return false;
		}

		const differsFromCheckout = () => checkoutRoot !== undefined && textOf(path.join(checkoutRoot, file)) !== lock;
		return differsFromInstall(path.basename(file), lock, folder) ?? differsFromCheckout();
	}

	return [...new Set(entries.flatMap(entry => {
		const folder = path.join(root, entry);
		const files = lockFilesFor(folder).map(name => path.join(path.dirname(entry), name));
		return files.filter(file => isStale(file, folder));
	}))];
}
