// `find` looks at files several times faster than Node can, and at an original and its copy at once.
import type {Buffer} from 'node:buffer';
import {execFile} from 'node:child_process';
import {decodeBytes} from '../../system/text/bytes.js';

const maxOutputBytes = 64 * 1024 * 1024;

/**
What has changed in `folder` since the time of `marker`: paths from a leading slash, and '' for the folder itself.
Nothing, if `find` cannot tell.
*/
export async function listChangedSince(folder: string, marker: string): Promise<string[] | undefined> {
	const output = await new Promise<Buffer | undefined>(resolve => {
		const options = {encoding: 'buffer', maxBuffer: maxOutputBytes} as const;
		execFile('find', [folder, '-cnewer', marker, '-print0'], options, (error, stdout) => {
			resolve(error ? undefined : stdout);
		});
	});
	return output && decodeBytes(output).split('\0').slice(0, -1).map(file => file.slice(folder.length));
}
