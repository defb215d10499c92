import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import {inspect, readBytes} from '../../system/files/read.js';
import {remove, uniqueName} from '../../system/files/write.js';
import {parseHook, type ParsedHook, type Placement} from './text.js';

export type HookFile = {
	/** Absent for anything but a regular file. A link is never followed: its target is not ours to edit. */
	text: string | undefined;
	stats: fs.Stats;
	parsed: ParsedHook;
};

export const executableMode = 0o755;

export function readHook(file: string): HookFile | undefined {
	const stats = inspect(file);
	if (!stats) {
		return undefined;
	}

	const text = stats.isFile() ? readBytes(file)?.toString('latin1') : undefined;
	return {text, stats, parsed: parseHook(text ?? '')};
}

/**
 Replaces a hook or a wrapper in one step, since a shell may be reading it.
 `text` is Latin-1. The file gets exactly this mode, whatever the umask.
 */
export function writeScript(file: string, text: string, mode: number): void {
	const draft = `${file}.${uniqueName()}`;
	try {
		fs.writeFileSync(draft, Buffer.from(text, 'latin1'));
		fs.chmodSync(draft, mode);
		fs.renameSync(draft, file);
	} finally {
		remove(draft);
	}
}

/** How our block came to be in this hook. Absent if it has no whole block of ours. */
export function placementOf(file: string): Placement | undefined {
	const parsed = readHook(file)?.parsed;
	return parsed?.kind === 'ours' ? parsed.placement : undefined;
}
