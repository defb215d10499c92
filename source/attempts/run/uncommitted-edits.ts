// Whether a new attempt starts from the user's uncommitted edits, and what the user is told if it does not.
import process from 'node:process';
import {isEnabled, setConfig} from '../../git/commands/config.js';
import type {Status, StatusEntry} from '../../git/commands/status.js';
import type {Repository} from '../../git/repository.js';
import {messageOf, usageFailure} from '../../system/failure.js';
import {oneLine} from '../../system/text/printable.js';
import {someOf} from '../../system/text/wording.js';
import {isAgentFile, isConfining} from '../../workspace/agent-files.js';
import type {Project} from '../project.js';

/** Puts a question to a person. It resolves with nothing if there is no clear answer. */
export type Ask = (question: string) => Promise<boolean | undefined>;

const settingName = 'ait.dirty';

/** Agents' untracked files, and edits to their settings, come along in any case. */
const comesAlong = ({path, isUntracked, isDeleted}: StatusEntry) =>
	isUntracked ? isAgentFile(path) : isConfining(path) && !isDeleted;

const editsLeftBehind = ({entries}: Status) => entries.filter(entry => !comesAlong(entry)).map(entry => entry.path);

function choiceInEnvironment(): boolean | undefined {
	const value = process.env.AIT_DIRTY;
	if (!value) {
		return undefined;
	}

	if (!/^(?:1|true|yes|on|0|false|no|off)$/iu.test(value)) {
		throw usageFailure(`AIT_DIRTY takes 1 or 0, not "${oneLine(value)}".`);
	}

	return /^(?:1|true|yes|on)$/iu.test(value);
}

/** What `AIT_DIRTY`, or else the setting, says. */
function standingChoice({config}: Repository): boolean | undefined {
	return choiceInEnvironment() ?? (config.has(settingName) ? isEnabled(config, settingName) : undefined);
}

async function rememberChoice({repository, notify}: Project, choice: boolean): Promise<void> {
	try {
		await setConfig(repository, settingName, String(choice));
		notify(`Remembered for this clone. To change it: git config ${settingName} ${String(!choice)}`);
	} catch (error) {
		notify(`Could not remember that: ${messageOf(error)}`);
	}
}

/** For a command that has neither `--dirty` nor `--no-dirty`. */
export async function shouldBringEdits(project: Project, status: Status, ask: Ask | undefined): Promise<boolean> {
	const standing = standingChoice(project.repository);
	const edits = editsLeftBehind(status);
	if (edits.length === 0) {
		return false;
	}

	if (standing !== undefined) {
		return standing;
	}

	const answer = await ask?.(`You have uncommitted edits (${someOf(edits, 2)}). Bring such edits into attempts?`);
	if (answer !== undefined) {
		await rememberChoice(project, answer);
	}

	if (answer) {
		project.notify('The code of an attempt that starts from such edits is never pushed with its record.');
	}

	return answer ?? false;
}

export function warnOfEditsLeftBehind({notify}: Project, status: Status, {canBring}: {canBring: boolean}): void {
	const edits = editsLeftBehind(status);
	if (edits.length > 0) {
		const advice = canBring ? '; --dirty or AIT_DIRTY=1 brings them along' : '';
		notify(`The agent will not see your uncommitted edits (${someOf(edits, 2)})${advice}.`);
	}
}
