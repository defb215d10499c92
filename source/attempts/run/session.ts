// What commands in a workspace share: one environment, one block of ports, and one way to be interrupted.
import {Buffer} from 'node:buffer';
import path from 'node:path';
import {StringDecoder} from 'node:string_decoder';
import {remove, removeIfEmpty, writeAtomically} from '../../system/files/write.js';
import type {Environment} from '../../system/process/environment.js';
import {withInterruption, type Interruption} from '../../system/process/interruption.js';
import {launchPiped, type Exit, type Recorder} from '../../system/process/launch.js';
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

const briefing = (attempt: Occupant, root: string) => `# Attempt ${attempt.shortId}

Task: ${attempt.intent.title}

You are in a git worktree of your own: ${root}

- Change files only inside it. Whatever you leave there is committed when you finish; you may also commit yourself.
- Do not use \`git stash\`. All worktrees share one stash, so another agent could take yours.
- For servers, use the ten ports from \`$AIT_PORT\` up.
${attempt.scope ? `- Change only files that match ${attempt.scope.map(glob => JSON.stringify(glob)).join(' or ')}. Other files belong to other work.\n` : ''}`;

export async function withSession<T>(project: Project, attempt: Occupant, root: string, work: (session: Session) => Promise<T>): Promise<T> {
	const {repository, store} = project;
	const settings = await project.settings();
	return withInterruption(async interruption => {
		const {port, release} = await claimPorts(repository, attempt.id);
		try {
			const environment = workspaceEnvironment(repository, settings, attempt, {root, port});
			store.redactor.learn(Object.fromEntries(Object.keys(settings.workspace.env).map(name => [name, environment[name]])));
			writeAtomically(contextPath(repository, attempt.id), briefing(attempt, root));
			return await work({root, environment, interruption});
		} finally {
			if (!attempt.isLive) {
				remove(contextPath(repository, attempt.id));
				removeIfEmpty(path.dirname(contextPath(repository, attempt.id)));
			}

			release();
		}
	});
}

const longestLine = 4096;

/** Runs one shell command of the settings at the top of the workspace, reporting its output line by line. */
export async function runStep({notify, onStep}: Project, {root, environment, interruption, record}: Session, label: string, command: string): Promise<Exit> {
	const decoder = new StringDecoder();
	let partial = '';
	const report = (lines: string[]) => {
		if (lines.length > 0 && !onStep) {
			notify(lines.map(line => `  ${plainOutput(line)}`).join('\n'));
		}
	};

	(onStep ?? notify)(`${label}: ${command}`);
	record?.(Buffer.from(`\n[${label}: ${command}]\n`));
	const exit = await launchPiped({
		command: ['sh', '-c', command], directory: root, environment, interruption,
	}, chunk => {
		record?.(chunk);
		const lines = (partial + decoder.write(chunk)).split('\n');
		partial = lines.at(-1)!.length > longestLine ? '' : lines.pop()!;
		report(lines);
	});
	report(partial === '' ? [] : [partial]);
	return exit;
}
