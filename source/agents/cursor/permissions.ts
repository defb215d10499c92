// Cursor's agent takes no rules for a single run, so none can be added for a workspace.
import path from 'node:path';
import type {AgentLaunch, Origin} from '../adapter.js';
import {asAbsolute, coversFile} from '../path-rules.js';
import {textsAt} from '../transcripts/json-fields.js';
import {agentFolder, jsonOfFile} from '../transcripts/locations.js';

export function findUnprotected(launch: AgentLaunch, files: readonly Origin[]): Origin[] {
	const settingsFiles = [
		path.join(agentFolder(launch, 'CURSOR_CONFIG_DIR', '.cursor'), 'cli-config.json'),
		path.join(launch.checkout, '.cursor', 'cli.json'),
	];
	const patterns = settingsFiles
		.flatMap(file => textsAt(jsonOfFile(file), 'permissions', 'deny'))
		.flatMap(rule => /^Read\((.+)\)$/su.exec(rule)?.[1] ?? [])
		.flatMap(pattern => asAbsolute(pattern, launch) ?? []);
	const isDenied = (file: string) => patterns.some(pattern => coversFile(pattern, file));
	return files.filter(({original, copy}) => isDenied(original) && !isDenied(copy));
}
