import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import {inspect, readBytes} from '../../system/files/read.js';
import {remove, uniqueName} from '../../system/files/write.js';
import {parseHook, type ParsedHook} from './text.js';

export type HookFile = {
	/** Absent for anything but a regular file. A link is never followed: its target is not ours to edit. */
	text: string | undefined;
	stats: fs.Stats;
	parsed: ParsedHook;
};

export function readHook(file: string): HookFile | undefined {
	const stats = inspect(file);
	const text = stats?.isFile() ? readBytes(file)?.toString('latin1') : undefined;
	return stats && {text, stats, parsed: parseHook(text ?? '')};
}

/** Replaces the file in one step, since a shell may be reading it, and gives it exactly this mode, whatever the umask. */
export function writeHook(file: string, text: string, mode: number): void {
	const draft = `${file}.${uniqueName()}`;
	try {
		fs.writeFileSync(draft, Buffer.from(text, 'latin1'));
		fs.chmodSync(draft, mode);
		fs.renameSync(draft, file);
	} finally {
		remove(draft);
	}
}

export function placementOf(file: string) {
	const parsed = readHook(file)?.parsed;
	return parsed?.kind === 'ours' ? parsed.placement : undefined;
}
