// What commands in a workspace share: one environment, one block of ports, and one way to be interrupted.
import {Buffer} from 'node:buffer';
import path from 'node:path';
import {StringDecoder} from 'node:string_decoder';
import {remove, removeIfEmpty, writeAtomically} from '../../system/files/write.js';
import type {Environment} from '../../system/process/environment.js';
import {withInterruption, type Interruption} from '../../system/process/interruption.js';
import {launchPiped} from '../../system/process/launch.js';
import type {Exit, Recorder} from '../../system/process/user-command.js';
import {plainOutput} from '../../system/text/printable.js';
import {contextPath, workspaceEnvironment, type Occupant} from '../../workspace/environment.js';
import {claimPorts} from '../../workspace/ports.js';
import type {Project} from '../project.js';

export type Session = {
	root: string;
	environment: Environment;
	interruption: Interruption;
	/** Where output is kept, if it is. */
	record?: Recorder;
};

export type RecordedSession = Session & {record: Recorder};

/** What the context file begins with. */
function workspaceInstructions({shortId, intent, scope}: Occupant, root: string): string {
	const lines = [
		`# Attempt ${shortId}`,
		'',
		`Task: ${intent.title}`,
		'',
		`You are in a git worktree of your own: ${root}`,
		'',
		'- Change files only inside it. Whatever you leave there is committed when you finish; '
		+ 'you may also commit yourself.',
		'- Do not use `git stash`. All worktrees share one stash, so another agent could take yours.',
		'- For servers, use the ten ports from `$AIT_PORT` up.',
	];
	if (scope) {
		const globs = scope.map(glob => JSON.stringify(glob)).join(' or ');
		lines.push(`- Change only files that match ${globs}. Other files belong to other work.`);
	}

	return `${lines.join('\n')}\n`;
}

export async function withSession<T>(
	project: Project,
	attempt: Occupant,
	root: string,
	work: (session: Session) => Promise<T>,
): Promise<T> {
	const {repository, store} = project;
	const settings = await project.settings();
	const contextFile = contextPath(repository, attempt.id);
	return withInterruption(async interruption => {
		const {port, release} = await claimPorts(repository, attempt.id);
		try {
			const environment = workspaceEnvironment(repository, settings, attempt, {root, port});
			const configuredNames = Object.keys(settings.workspace.env);
			store.redactor.learn(Object.fromEntries(configuredNames.map(name => [name, environment[name]])));
			writeAtomically(contextFile, workspaceInstructions(attempt, root));
			return await work({root, environment, interruption});
		} finally {
			// A running attempt's context file is removed with the rest of its live folder, when the run ends.
			if (!attempt.isLive) {
				remove(contextFile);
				removeIfEmpty(path.dirname(contextFile));
			}

			release();
		}
	});
}

/** A line that grows past this is reported without waiting for its end. */
const maxLineLength = 4096;

/** Gathers chunks of output into whole lines. */
class LineSplitter {
	readonly #decoder = new StringDecoder();
	#unfinished = '';

	/** The lines that this chunk completes. */
	add(chunk: Buffer): string[] {
		const text = this.#unfinished + this.#decoder.write(chunk);
		const lines = text.split('\n');
		const unfinished = text.slice(text.lastIndexOf('\n') + 1);
		const isTooLong = unfinished.length > maxLineLength;
		this.#unfinished = isTooLong ? '' : unfinished;
		return isTooLong ? lines : lines.slice(0, -1);
	}

	/** The last line, if it had no newline. */
	end(): string[] {
		return this.#unfinished === '' ? [] : [this.#unfinished];
	}
}

/** Runs one shell command of the settings at the top of the workspace, reporting its output line by line. */
export async function runStep(project: Project, session: Session, label: string, command: string): Promise<Exit> {
	const {notify, onStep} = project;
	const {root, environment, interruption, record} = session;
	const report = (lines: string[]) => {
		if (lines.length > 0 && !onStep) {
			notify(lines.map(line => `  ${plainOutput(line)}`).join('\n'));
		}
	};

	const announce = onStep ?? notify;
	announce(`${label}: ${command}`);
	record?.(Buffer.from(`\n[${label}: ${command}]\n`));
	const launch = {
		command: ['sh', '-c', command],
		directory: root,
		environment,
		interruption,
	};
	const splitter = new LineSplitter();
	const exit = await launchPiped(launch, chunk => {
		record?.(chunk);
		report(splitter.add(chunk));
	});
	report(splitter.end());
	return exit;
}
