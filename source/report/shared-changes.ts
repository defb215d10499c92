// What changed in the stash, config, hooks and branches during an attempt's runs, and how to reverse it.
import {restoreCommand} from '../attempts/shared-state/stash.js';
import type {Attempt} from '../store/attempt.js';
import type {SharedChange} from '../store/records/facts.js';
import {oneLine} from '../system/text/printable.js';
import {count} from '../system/text/wording.js';

/** An entry whose lines are in the code was `popped` or `applied` by the command, and not merely `removed`. */
function sharedChanges({facts: {sharedChanges: changes = [], stashed = []}}: Attempt): SharedChange[] {
	const taken = stashed.map(entry => ({
		kind: 'stash',
		name: entry.message,
		action: entry.isGone ? 'popped' : 'applied',
		isByCommand: true,
		commit: entry.commit,
		undo: entry.isGone ? restoreCommand(entry) : undefined,
	}));
	const isTaken = (change: SharedChange) => taken.some(({commit}) => commit === change.commit);
	return [...taken, ...changes.filter(change => !isTaken(change))];
}

export const sharedChangesJson = (attempt: Attempt) => sharedChanges(attempt).map(change => ({
	kind: change.kind,
	name: change.name,
	action: change.action,
	by: change.isByCommand ? 'command' : 'unknown',
	commit: change.commit ?? null,
	undo: change.undo ?? null,
}));

function subjectOf({kind, name}: SharedChange): string {
	if (kind === 'stash') {
		return `the stash entry "${name}"`;
	}

	return kind === 'config' ? `the git setting ${name}` : `the ${kind} ${name}`;
}

function describe(change: SharedChange): string {
	const {kind, action, isByCommand, undo} = change;
	const subject = subjectOf(change);
	if (action === 'applied') {
		return `Its code has lines from ${subject}, so it is not shared. The entry is still in the stash.`;
	}

	if (action === 'popped') {
		return `The command popped ${subject}. Its code has those lines, so it is not shared. To put it back: ${undo}`;
	}

	const verb = kind === 'branch' && action === 'changed' ? 'moved' : action;
	const who = isByCommand ? 'the command' : 'the command or someone else';
	const fact = `During the run, ${who} ${verb} ${subject}.`;
	if (undo === undefined) {
		return `${fact} It was at ${change.commit}, which git no longer has.`;
	}

	return `${fact} To reverse that: ${undo}`;
}

/** One line for each change. With a `limit`, a last line tells where the rest are. */
export function sharedChangeLines(attempt: Attempt, limit = Number.POSITIVE_INFINITY): string[] {
	const lines = sharedChanges(attempt).map(change => oneLine(describe(change)));
	const rest = `And ${count(lines.length - limit, 'more such change')}: git ait show ${attempt.shortId}`;
	return lines.length > limit ? [...lines.slice(0, limit), rest] : lines;
}
