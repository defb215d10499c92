// Which of the checkout's untracked files are installed dependencies.
import path from 'node:path';
import process from 'node:process';
import {listUntracked} from '../../git/commands/ls-files.js';
import type {Checkout} from '../../git/repository.js';
import {isWithin} from '../../system/files/paths.js';
import {canRead, inspect, readText} from '../../system/files/read.js';
import {resolveLinks} from './resolve-links.js';

const folderName = /^(?:node_modules|bower_components|\.venv|venv|vendor|.+\.egg-info)$/u;

const maxScriptBytes = 64 * 1024;

export const isPythonEnvironment = (folder: string) => canRead(path.join(folder, 'pyvenv.cfg'));

function isInstalled(root: string, entry: string): boolean {
	// Git lists the parts of a `node_modules` one by one if it tracks any file there.
	return folderName.test(path.basename(entry))
		|| entry.split('/').includes('node_modules')
		|| entry.endsWith('vendor/bundle')
		|| isPythonEnvironment(path.join(root, entry));
}

/** The active environment may lie deep in an ignored folder, as direnv's does. */
function activeEnvironment(root: string, untracked: string[]): string[] {
	const folder = resolveLinks(process.env.VIRTUAL_ENV ?? '/');
	const entry = path.relative(root, folder);
	return untracked.some(parent => isWithin(entry, parent)) && isPythonEnvironment(folder) ? [entry] : [];
}

/** Paths from the top of the checkout. None lies within another. */
export async function listInstalled(checkout: Checkout): Promise<string[]> {
	const {root} = checkout;
	const listed = await listUntracked(checkout);
	const untracked = listed.map(entry => entry.replace(/\/$/u, ''));
	const installed = untracked.filter(entry => isInstalled(root, entry));
	const active = activeEnvironment(root, untracked).filter(entry => !installed.some(other => isWithin(entry, other)));
	return [...installed, ...active];
}

/** A command's words, with those of any script of the project that it names. */
function wordsOf(root: string, command: string): string[] {
	const split = (text: string) => text.split(/[\s"'`;&|()=]+/u);
	const scripts = split(command).map(word => path.resolve(root, word)).filter(file => {
		const stats = canRead(file) ? inspect(file) : undefined;
		return stats?.isFile() && stats.size <= maxScriptBytes;
	});
	return [command, ...scripts.map(file => readText(file) ?? '')].flatMap(text => split(text));
}

/** Those of `entries` that no setup command names. One that links or makes such a folder would trip over a copy. */
export function notNamedBySetup(root: string, entries: readonly string[], commands: readonly string[]): string[] {
	const names = new Set(commands.flatMap(command => wordsOf(root, command)).map(word => path.basename(word)));
	// It begins by deleting what is installed.
	if (commands.some(command => /\bnpm ci\b/u.test(command))) {
		names.add('node_modules');
	}

	return entries.filter(entry => !names.has(path.basename(entry)));
}
