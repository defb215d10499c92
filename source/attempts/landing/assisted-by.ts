// The `Assisted-by` trailer, in the form that the Linux kernel asks for: `AGENT:MODEL`.
import {plainAgent} from '../../agents/registry.js';
import {withTrailer} from '../../git/commands/commit-tree.js';
import type {Attempt} from '../../store/attempt.js';
import {oneLine} from '../../system/text/printable.js';
import type {Project} from '../project.js';
import type {Step} from './replay.js';

/** The steps, each naming the attempt's agent if the settings ask for that. A plain command is no agent. */
export async function withAssistedBy(project: Project, {agent, model}: Attempt, steps: Step[]): Promise<Step[]> {
	const {assistedBy} = await project.settings();
	if (!assistedBy || agent === plainAgent) {
		return steps;
	}

	const trailer = `Assisted-by: ${oneLine([agent, model].filter(Boolean).join(':'))}`;
	return Promise.all(steps.map(async step => {
		const message = await withTrailer(project.repository, step.message, trailer);
		return message === step.message ? step : {...step, message, original: undefined};
	}));
}
