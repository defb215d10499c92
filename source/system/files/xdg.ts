import os from 'node:os';
import path from 'node:path';
import process from 'node:process';

const defaultsUnderHome = {
	XDG_CACHE_HOME: '.cache',
	XDG_CONFIG_HOME: '.config',
	XDG_STATE_HOME: '.local/state',
};

/** A folder of ours under one of the XDG base folders. */
export function xdgDirectory(variable: keyof typeof defaultsUnderHome): string {
	const configured = process.env[variable];
	const isUsable = configured !== undefined && path.isAbsolute(configured);
	return path.join(isUsable ? configured : path.join(os.homedir(), defaultsUnderHome[variable]), 'ait');
}
