// Our hooks in the agents' own settings. Those are the user's, for all repositories, so the hooks stay until the last
// clone that asked for them is uninstalled. In any other repository they do nothing.
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import * as v from 'valibot';
import type {AgentHooks, Moment} from '../../agents/hooks.js';
import {builtInAdapters} from '../../agents/registry.js';
import {agentHooksMarker} from '../../attempts/in-place/switch.js';
import type {Repository} from '../../git/repository.js';
import {messageOf} from '../../system/failure.js';
import {withLock} from '../../system/files/lock.js';
import {
	exists, inspect, readText, realPath,
} from '../../system/files/read.js';
import {remove, removeIfEmpty, writeAtomically} from '../../system/files/write.js';
import {xdgDirectory} from '../../system/files/xdg.js';
import {parseJson} from '../../system/text/json.js';
import {quoteCommand} from '../../system/text/shell-quote.js';
import {withoutLintNotes} from '../lint-notes.js';
import {childrenFirst, missingPaths} from '../paths.js';
import {findAgentPrograms} from '../wrappers/agent-programs.js';
import {
	findOurHooks, scriptName, withOurHooks, withoutOurHooks,
} from './settings-text.js';

export type AgentHooksState = {
	agent: string;
	file: string;
	/** `unusable` if the file cannot be read or written. */
	state: 'installed' | 'missing' | 'unusable';
	/** Why it is unusable, or what the user must still do in the agent. */
	remark: string | undefined;
};

/** With `before` and `after`, a file that nobody has changed since gets its bytes back. */
const ledgerSchema = v.object({
	/** The marker of each clone that has asked for the hooks. */
	markers: v.array(v.string()),
	files: v.record(v.string(), v.object({before: v.optional(v.string()), after: v.string()})),
	made: v.array(v.string()),
});

type Ledger = v.InferOutput<typeof ledgerSchema>;

type Site = {agent: string; hooks: AgentHooks; file: string};

const inStateFolder = (name: string) => path.join(xdgDirectory('XDG_STATE_HOME'), name);
const ledgerPath = () => inStateFolder('agent-hooks.json');
const scriptPath = () => inStateFolder(scriptName);

const readLedger = (): Ledger => parseJson(ledgerSchema, readText(ledgerPath())) ?? {markers: [], files: {}, made: []};

async function scriptText(): Promise<string> {
	const {default: script} = await import('../../../hooks/agent.sh');
	return withoutLintNotes(script);
}

/** It is the same in every release, since Codex asks for approval again when it changes. */
const commandsOf = (agent: string) => (moment: Moment) =>
	`${quoteCommand(['sh', scriptPath(), agent, moment])} 2>/dev/null || true`;

function allSites(): Array<Site & {isInstalled: boolean}> {
	return builtInAdapters.flatMap(adapter => {
		const {name: agent, hooks} = adapter;
		const home = hooks?.home({environment: process.env});
		const isOnPath = () => findAgentPrograms([adapter]).some(({file}) => file !== undefined);
		return hooks && home
			? [{
				agent, hooks, file: path.join(home, hooks.file), isInstalled: exists(home) || isOnPath(),
			}]
			: [];
	});
}

function wantedText({agent, hooks}: Site, text: string | undefined): string {
	return 'write' in hooks
		? hooks.write(commandsOf(agent))
		: withOurHooks(text?.trim() ? text : '{}\n', hooks, commandsOf(agent));
}

/** People link their settings in from elsewhere, and keep keys in them. */
function rewrite(file: string, text: string): void {
	const target = realPath(file) ?? file;
	const mode = inspect(target)?.mode;
	writeAtomically(target, text, mode);
	if (mode !== undefined) {
		fs.chmodSync(target, mode);
	}
}

function stateOf(site: Site): AgentHooksState {
	const {agent, hooks, file} = site;
	try {
		const text = readText(file);
		if (text === undefined || text !== wantedText(site, text)) {
			return {
				agent, file, state: 'missing', remark: undefined,
			};
		}

		const places = 'events' in hooks ? findOurHooks(text).map(({event, group}) => `${event}:${group}`) : [];
		return {
			agent, file, state: 'installed', remark: hooks.findObstacle?.({environment: process.env}, places),
		};
	} catch (error) {
		return {
			agent, file, state: 'unusable', remark: messageOf(error),
		};
	}
}

export const wantsAgentHooks = (repository: Repository) => exists(agentHooksMarker(repository));

/** For each installed agent. */
export async function surveyAgentHooks(): Promise<AgentHooksState[]> {
	const hasScript = readText(scriptPath()) === await scriptText();
	const states = allSites().filter(({isInstalled}) => isInstalled).map(site => stateOf(site));
	return states.map(state => hasScript || state.state === 'unusable' ? state : {...state, state: 'missing'});
}

function installAt(site: Site, ledger: Ledger): AgentHooksState & {isNew: boolean} {
	const {agent, file} = site;
	try {
		const before = readText(file);
		const after = wantedText(site, before);
		if (after !== before) {
			const earlier = ledger.files[file];
			const isUntouched = earlier !== undefined && earlier.after === before;
			const hadOurs = before !== undefined && 'events' in site.hooks && before.includes(scriptName);
			const original = hadOurs ? withoutOurHooks(before) : before;
			ledger.files[file] = {before: isUntouched ? earlier.before : original, after};
			ledger.made.push(...missingPaths(path.dirname(file)));
			rewrite(file, after);
		}

		return {...stateOf(site), isNew: after !== before};
	} catch (error) {
		return {
			agent, file, state: 'unusable', remark: messageOf(error), isNew: false,
		};
	}
}

const withLedgerLock = async <T>(work: () => Promise<T>) => withLock(inStateFolder('agent-hooks.lock'), work);

export async function installAgentHooks(repository: Repository): Promise<Array<AgentHooksState & {isNew: boolean}>> {
	const made = missingPaths(xdgDirectory('XDG_STATE_HOME'));
	return withLedgerLock(async () => {
		const ledger = readLedger();
		const marker = agentHooksMarker(repository);
		writeAtomically(scriptPath(), await scriptText());
		writeAtomically(marker, '');
		const states = allSites().filter(({isInstalled}) => isInstalled).map(site => installAt(site, ledger));
		const all = {...ledger, markers: [...new Set([...ledger.markers, marker])], made: [...ledger.made, ...made]};
		writeAtomically(ledgerPath(), JSON.stringify(all), 0o600);
		return states;
	});
}

/** Returns whether the file had any of ours. */
function removeAt({hooks, file}: Site, {files}: Ledger): boolean {
	const text = readText(file);
	if (!text?.includes(scriptName)) {
		return false;
	}

	const known = files[file];
	const restored = known?.after === text ? known.before : ('write' in hooks ? undefined : withoutOurHooks(text));
	if (restored === undefined || 'write' in hooks) {
		remove(file);
	} else {
		rewrite(file, restored);
	}

	return true;
}

/** `cleaned` are the files that our hooks were taken out of. `left` are those that could not be read or written. */
export async function removeAgentHooks(repository: Repository): Promise<{cleaned: string[]; left: string[]}> {
	const outcome = {cleaned: [] as string[], left: [] as string[]};
	if (!wantsAgentHooks(repository)) {
		return outcome;
	}

	remove(agentHooksMarker(repository));
	const made = await withLedgerLock(async () => {
		const ledger = readLedger();
		if (ledger.markers.some(marker => exists(marker))) {
			return [];
		}

		for (const site of allSites()) {
			try {
				outcome.cleaned.push(...(removeAt(site, ledger) ? [site.file] : []));
			} catch {
				outcome.left.push(site.file);
			}
		}

		remove(scriptPath());
		remove(ledgerPath());
		return ledger.made;
	});
	for (const folder of childrenFirst(made)) {
		removeIfEmpty(folder);
	}

	return outcome;
}
