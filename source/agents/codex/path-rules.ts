// Repeats, for the workspace, the entries of Codex's permission profiles that name the checkout by its absolute path.
import path from 'node:path';
import {isWithin} from '../../system/files/paths.js';
import type {AgentLaunch} from '../adapter.js';
import {asAbsolute, missedInCopy, originsOf} from '../path-rules.js';
import {fieldsAt} from '../transcripts/json-fields.js';
import {tomlString} from './command-line.js';

type Entry = {pattern: string; access: unknown};

/** An entry is `PATH = ACCESS`, or a table of such entries below a path. */
function entriesOf(profile: unknown): Entry[] {
	return fieldsAt(profile, 'filesystem').flatMap(([pattern, access]) => {
		const below = fieldsAt(access).map(([rest, access]) => ({pattern: path.join(pattern, rest), access}));
		return below.length > 0 ? below : [{pattern, access}];
	});
}

function entriesForWorkspace({pattern, access}: Entry, launch: AgentLaunch): Array<[string, string]> {
	const absolute = asAbsolute(pattern, launch);
	if (absolute === undefined || (access !== 'deny' && access !== 'none' && access !== 'read')) {
		return [];
	}

	// The narrowest entry wins, so one on the checkout or above it says nothing of a project that Codex may write to.
	return originsOf(launch)
		.flatMap(origin => missedInCopy(absolute, origin).map(rest => path.join(origin.copy, rest)))
		.filter(moved => !isWithin(launch.root, moved))
		.map(moved => [moved, access]);
}

/** Returns the options that add the entries. Codex merges each table into the profile of the same name. */
export function carryPathRules(launch: AgentLaunch, configs: readonly unknown[]): string[] {
	const profiles = configs.flatMap(config => fieldsAt(config, 'permissions'));
	const names = new Set(profiles.map(([name]) => name));
	return [...names].flatMap(name => {
		const entries = profiles.flatMap(([each, profile]) => each === name ? entriesOf(profile) : []);
		// In a map the last one stays, and among the settings the first one counts.
		const moved = new Map(entries.toReversed().flatMap(entry => entriesForWorkspace(entry, launch)));
		const table = [...moved].map(([pattern, access]) => `${tomlString(pattern)}=${tomlString(access)}`).join(',');
		return table === '' ? [] : ['-c', `permissions.${name}.filesystem={${table}}`];
	});
}
