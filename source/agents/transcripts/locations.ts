// Finds an agent's folders and transcript files. One that is missing or cannot be read is no error.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import {ifPossible} from '../../system/failure.js';
import {isWithin} from '../../system/files/paths.js';
import type {Environment} from '../../system/process/environment.js';
import {textAt} from './json-fields.js';

/** A pipe is not read: that could wait for ever, or take what was meant for the agent. */
export const textOfFile = (file: string) =>
	ifPossible(() => fs.statSync(file).isFile() ? fs.readFileSync(file, 'utf8') : undefined);

const stringOrComment = /(?<string>"(?:\\.|[^"\\])*")|\/\/[^\n]*|\/\*.*?\*\//gsu;

/** Agents allow comments in their JSON. */
export const parseSettings = (text: string) =>
	ifPossible((): unknown => JSON.parse(text.replaceAll(stringOrComment, '$<string>').trim()));

export const jsonOfFile = (file: string) => parseSettings(textOfFile(file) ?? '');

export const sizeOf = (file: string) => ifPossible(() => fs.statSync(file).size) ?? 0;

export const homeOf = (environment: Environment) => textAt(environment, 'HOME') ?? os.homedir();

export type Surroundings = {environment: Environment; directory?: string};

/** The folder that a variable names, or else one in the home folder. */
export const agentFolder = ({environment, directory = '.'}: Surroundings, variable: string, nameInHome: string) =>
	path.resolve(directory, textAt(environment, variable) ?? path.join(homeOf(environment), nameInHome));

export function pathsIn(directory: string): string[] {
	const names = ifPossible(() => fs.readdirSync(directory)) ?? [];
	return names.toSorted().map(name => path.join(directory, name));
}

/** A folder's path as given, and with links resolved, which is how agents know it. */
export function spellingsOf(directory: string): string[] {
	const resolved = ifPossible(() => fs.realpathSync(directory)) ?? directory;
	return [...new Set([directory, resolved])];
}

export const isInCheckout = (directory: string, root: string) =>
	spellingsOf(root).some(spelling => isWithin(directory, spelling));

/** Whether a conversation's id can be put in a path without leading elsewhere. */
export const isSafeFileName = (id: string) => /^[\w-]+$/u.test(id);

/** Some file systems round times down, by as much as this. */
export const fileTimeRoundingMs = 2000;

/** The JSON Lines files at or under a path, to a given depth, that were written to since a time. */
export function transcriptsAt(file: string, since: number, depth = 0): string[] {
	const found = ifPossible(() => fs.statSync(file));
	if (found?.isDirectory()) {
		return depth > 0 ? pathsIn(file).flatMap(child => transcriptsAt(child, since, depth - 1)) : [];
	}

	return found?.isFile() && file.endsWith('.jsonl') && found.mtimeMs >= since - fileTimeRoundingMs ? [file] : [];
}
