// Makes an adapter for an agent that the user describes in the settings.
import {randomUUID} from 'node:crypto';
import type {CustomAdapter} from '../../config/adapter-schema.js';
import {usageFailure} from '../../system/failure.js';
import {writeAtomically} from '../../system/files/write.js';
import type {
	Adapter, AgentLaunch, Prepared, ResumeRequest,
} from '../adapter.js';
import {withoutBlanks} from '../command-line.js';
import {fillTemplate, type Match, matchTemplate} from './command-line.js';
import {readCustom, transcriptIn} from './transcript.js';

function matchCommand({resume, headless}: CustomAdapter, command: readonly string[]): Match | undefined {
	const resumed = resume ? matchTemplate(resume, command) : undefined;
	return resumed ?? matchTemplate(headless, command);
}

/** We choose the id if the agent takes one from us, or can resume without one. Otherwise its transcript names it. */
function newConversationId({resume}: CustomAdapter, command: readonly string[]): string | undefined {
	const resumesWithoutId = resume ? !resume.includes('{conversation}') : false;
	return command.includes('{conversation}') || resumesWithoutId ? randomUUID() : undefined;
}

/** Fills in the placeholders whose values are known only once the run has its workspace. */
function prepare(settings: CustomAdapter, launch: AgentLaunch): Prepared {
	const transcript = transcriptIn(launch.scratch);
	writeAtomically(transcript, '');
	const conversation = launch.conversation ?? newConversationId(settings, launch.command);
	const values = new Map([
		['{contextFile}', launch.contextFile],
		['{transcriptFile}', transcript],
		['{conversation}', conversation],
	]);
	return {
		command: launch.command.map(word => values.get(word) ?? word),
		environment: {AIT_TRANSCRIPT_FILE: transcript},
		notes: conversation === undefined ? undefined : {conversation},
	};
}

export function customAdapter(name: string, settings: CustomAdapter): Adapter {
	const {commands, headless, resume, passThrough} = settings;
	const [program = name, ...otherNames] = commands ?? [];
	const adapter: Adapter = {
		name,
		commands: [{name: program}, ...otherNames.map(name => ({name}))],
		passThrough: {
			flags: passThrough?.flags ?? ['-h', '--help', '--version'],
			subcommands: passThrough?.subcommands ?? [],
			valueFlags: passThrough?.valueFlags ?? [],
		},
		isVerified: false,
		markers: [],
		loads: [],

		readCommand(command) {
			const prompt = matchCommand(settings, command)?.values.get('{prompt}');
			return withoutBlanks({prompt: prompt?.trimStart()});
		},
		start({prompt, flags}) {
			if (prompt === undefined) {
				return [program, ...flags];
			}

			return fillTemplate(headless, flags, new Map([['{prompt}', prompt]]));
		},
		prepare: launch => prepare(settings, launch),
		read: readCustom,
	};

	if (resume) {
		adapter.resume = ({conversation, prompt, flags, previous}: ResumeRequest) => {
			if (prompt === undefined) {
				throw usageFailure(`The adapter ${name} resumes only with a prompt.`, 'Add --prompt TEXT.');
			}

			const earlierFlags = matchCommand(settings, previous)?.flags ?? [];
			const values = new Map([['{prompt}', prompt], ['{conversation}', conversation]]);
			return fillTemplate(resume, [...earlierFlags, ...flags], values);
		};
	}

	return adapter;
}
