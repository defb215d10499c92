// What commands in a workspace share: one environment, one block of ports, and one way to be interrupted.
import {Buffer} from 'node:buffer';
import path from 'node:path';
import {StringDecoder} from 'node:string_decoder';
import type {Settings} from '../../config/settings.js';
import {linkedGitDirectory} from '../../git/commands/worktree.js';
import {remove, removeIfEmpty, writeAtomically} from '../../system/files/write.js';
import {neutralEnvironment, type Environment} from '../../system/process/environment.js';
import {findExecutable} from '../../system/process/executable.js';
import {withInterruption, type Interruption} from '../../system/process/interruption.js';
import {launchPiped} from '../../system/process/launch.js';
import type {Exit, Recorder} from '../../system/process/user-command.js';
import {plainOutput} from '../../system/text/printable.js';
import {Relocation} from '../../workspace/dependencies/relocation.js';
import {repointEnvironment} from '../../workspace/dependencies/search-paths.js';
import {contextPath, workspaceEnvironment, type Occupant} from '../../workspace/environment.js';
import {readMarker} from '../../workspace/markers.js';
import {claimPorts} from '../../workspace/ports.js';
import type {Project} from '../project.js';
import {noteReaches} from './dependencies.js';

export type Session = {
	root: string;
	environment: Environment;
	interruption: Interruption;
	/**
	Points `environment` at what the workspace holds by now, and notes what still leads to the checkout's code.
	A caller that knows where the dependencies are saves it the search.
	*/
	refresh: (installed?: string[]) => Promise<void>;
	/** Where output is kept, if it is. */
	record?: Recorder;
};

export type RecordedSession = Session & {record: Recorder};

function browsingInstructions({workspace: {serve}}: Settings, root: string): string[] {
	const web = '- To test a web page in a browser of your own: `git ait web open /`, then `git ait web snapshot -i`, '
		+ '`click @e1`, `fill @e2 TEXT`, `console` or `screenshot`. `/` is your own server. '
		+ 'Screenshots are kept for your reviewer, outside the commit.';
	if (serve !== undefined) {
		return ['- `git ait serve` starts this project\'s server on your port, and prints its address.', web];
	}

	return findExecutable('agent-browser', root) ? [web] : [];
}

/** What the context file begins with. */
function workspaceInstructions({shortId, intent, scope}: Occupant, root: string, settings: Settings): string {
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
		...browsingInstructions(settings, root),
	];
	if (scope) {
		const globs = scope.map(glob => JSON.stringify(glob)).join(' or ');
		lines.push(`- Change only files that match ${globs}. Other files belong to other work.`);
	}

	return `${lines.join('\n')}\n`;
}

export async function createSession(project: Project, attempt: Occupant, root: string, port: number) {
	const {repository} = project;
	const settings = await project.settings();
	const environmentFrom = (inherited: Environment) =>
		workspaceEnvironment(repository, settings, attempt, {root, port, inherited});
	const environment = environmentFrom(neutralEnvironment());

	async function refresh(installed?: string[]): Promise<void> {
		const gitDirectory = linkedGitDirectory(root);
		if (gitDirectory === undefined) {
			return;
		}

		const inherited = await repointEnvironment(new Relocation(repository, root), neutralEnvironment());
		Object.assign(environment, environmentFrom(inherited));
		// Until it is ready, setup may yet install what is missing.
		if (readMarker({gitDirectory}, 'unready') === undefined) {
			await noteReaches(project, {root, gitDirectory}, environment, installed);
		}
	}

	await refresh();
	return {root, environment, refresh};
}

export async function withSession<T>(
	project: Project,
	attempt: Occupant,
	root: string,
	work: (session: Session) => Promise<T>,
): Promise<T> {
	const {repository} = project;
	const contextFile = contextPath(repository, attempt.id);
	return withInterruption(async interruption => {
		const {port, release} = await claimPorts(repository, attempt.id);
		try {
			const session = await createSession(project, attempt, root, port);
			writeAtomically(contextFile, workspaceInstructions(attempt, root, await project.settings()));
			return await work({...session, interruption});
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

	// The agent or an earlier step may have installed something, or linked to the checkout's.
	await session.refresh();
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
