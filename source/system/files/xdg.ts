import os from 'node:os';
import path from 'node:path';
import process from 'node:process';

/** A folder of ours under one of the XDG base folders. */
export function xdgDirectory(variable: 'XDG_CONFIG_HOME' | 'XDG_STATE_HOME'): string {
	const configured = process.env[variable];
	const fallback = path.join(os.homedir(), variable === 'XDG_CONFIG_HOME' ? '.config' : '.local/state');
	return path.join(configured && path.isAbsolute(configured) ? configured : fallback, 'ait');
}
