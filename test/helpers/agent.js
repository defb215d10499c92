import fs from 'node:fs';
import path from 'node:path';
import {createRepository, projectRoot} from './sandbox.js';

/** A repository with a stand-in `claude` on PATH. */
export async function repositoryWithAgent(t, options) {
	const repo = await createRepository(t, options);
	fs.symlinkSync(path.join(projectRoot, 'fixtures/stand-ins/claude.js'), repo.path('../bin/claude'));
	return repo;
}

/** Runs a `git ait` command that starts the agent. Resolves with the attempt, and the arguments that the agent got. */
export async function withAgent(folder, env, command, ...arguments_) {
	const {stdout, stderr, exitCode} = await folder.ait(command, '--json', ...arguments_, {env});
	if (stdout === '') {
		throw new Error(stderr);
	}

	return {
		...JSON.parse(stdout), stderr, exitCode, received: JSON.parse(/^\[.*\]$/mu.exec(stderr)?.[0] ?? '[]'),
	};
}
