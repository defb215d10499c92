import process from 'node:process';
import {git} from '../run.js';

export const leastGitVersion = '2.39';

/** Such as `2.39.5`. */
export async function gitVersion(): Promise<string> {
	const text = await git({root: process.cwd()}, ['version']);
	return /\d+\.\d+(?:\.\d+)?/u.exec(text)?.[0] ?? text;
}

export const isGitRecent = (version: string) => version.localeCompare(leastGitVersion, 'en', {numeric: true}) >= 0;
