// Gemini's policies name a file in a regular expression, which cannot be rewritten for another folder.
import path from 'node:path';
import {parse as parseToml} from 'smol-toml';
import {ifPossible} from '../../system/failure.js';
import type {AgentLaunch, Origin} from '../adapter.js';
import {onlyOptions} from '../command-line.js';
import {listAt, textAt} from '../transcripts/json-fields.js';
import {pathsIn, textOfFile} from '../transcripts/locations.js';
import {parseCommand} from './command-line.js';
import {geminiHome} from './transcript-files.js';

const adminFolders = ['/etc/gemini-cli/policies', '/Library/Application Support/GeminiCli/policies'];

function policyFiles(launch: AgentLaunch): string[] {
	const named = onlyOptions(parseCommand(launch.command), ['--policy', '--admin-policy'])
		.flatMap(({value}) => value?.split(',') ?? [])
		.map(place => path.resolve(launch.directory, place));
	const places = [path.join(geminiHome(launch), 'policies'), ...adminFolders, ...named];
	return places.flatMap(place => [place, ...pathsIn(place)]).filter(file => file.endsWith('.toml'));
}

function denyingPatterns(file: string): RegExp[] {
	const rules = listAt(ifPossible(() => parseToml(textOfFile(file) ?? '')), 'rule');
	return rules
		.filter(rule => textAt(rule, 'decision') === 'deny')
		.flatMap(rule => textAt(rule, 'argsPattern') ?? [])
		// eslint-disable-next-line require-unicode-regexp -- Gemini reads them without that flag.
		.flatMap(pattern => ifPossible(() => new RegExp(pattern)) ?? []);
}

/** A pattern is tried on a call's arguments as JSON, with a NUL on each side of each argument. */
const callOn = (file: string) => `{\0"file_path":${JSON.stringify(file)}\0}`;

export function findUnprotected(launch: AgentLaunch, files: readonly Origin[]): Origin[] {
	const patterns = policyFiles(launch).flatMap(file => denyingPatterns(file));
	const isDenied = (file: string) => patterns.some(pattern => pattern.test(callOn(file)));
	return files.filter(({original, copy}) => isDenied(original) && !isDenied(copy));
}
