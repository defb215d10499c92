// Stand-ins for agents, on a PATH that has no real one.
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {createRepository} from './sandbox.js';

/** Prints where it runs, then each argument in brackets. */
export const agentScript = 'if [ -n "$AIT_ATTEMPT_ID" ]; then printf attempt; else printf direct; fi; for word do printf " [%s]" "$word"; done; echo';

const agentNames = new Set(['claude', 'codex', 'gemini', 'aider', 'cursor', 'cursor-agent', 'agent', 'ait']);

export async function repositoryWithAgents(t, names = ['claude'], options = {}) {
	const repo = await createRepository(t, options);
	const {folder, env} = repo.sandbox;
	// Node's own folder is where npm puts real agents.
	fs.symlinkSync(process.execPath, folder.path('bin/node'));
	const others = process.env.PATH.split(path.delimiter).filter(entry => [...agentNames].every(name => !fs.existsSync(path.join(entry, name))));
	env.PATH = [folder.path('bin'), folder.path('agents'), ...others].join(path.delimiter);
	for (const name of names) {
		folder.script(`agents/${name}`, agentScript);
	}

	return repo;
}

/** The environment of a shell that has this repository's wrappers first. */
export const activated = repo => ({PATH: `${repo.path('.ait/shims')}${path.delimiter}${repo.sandbox.env.PATH}`});
