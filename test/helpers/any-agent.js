import fs from 'node:fs';
import {repositoryWithAgents} from './stand-in-agents.js';
import {projectRoot} from './sandbox.js';

export const customSettings = `adapters:
  custom:
    commands: my-bot
    headless: [my-bot, run, --context, "{contextFile}", --task, "{prompt}"]
    resume: [my-bot, again, --context, "{contextFile}", --id, "{conversation}", --task, "{prompt}"]
`;

/** A repository with a stand-in for every built-in agent, and for one in the user's settings. */
export async function repositoryWithEveryAgent(t, options) {
	const repo = await repositoryWithAgents(t, [], options);
	repo.write({'../home/.aitrc': customSettings});
	for (const name of ['claude', 'codex', 'gemini', 'aider', 'cursor-agent', 'my-bot']) {
		fs.symlinkSync(`${projectRoot}/fixtures/stand-ins/any-agent.js`, repo.path(`../bin/${name}`));
	}

	return repo;
}

/** Runs a `git ait` command that must succeed. Resolves with the attempt, and what the stand-in was given. */
export async function asAgent(repo, env, command, ...arguments_) {
	const attempt = JSON.parse(await repo.must('git', ['ait', command, '--json', ...arguments_], {env: {...env, REPORT: repo.path('../report')}}));
	return {...attempt, given: JSON.parse(repo.read('../report'))};
}
