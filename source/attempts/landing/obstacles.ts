import type {Flaw} from '../../store/records/event-data.js';

/** Why a landing or an undo was held. Nothing has been changed. */
export type Obstacle
	= | {kind: 'conflict'; paths: string[]}
	/** Local edits, or untracked or ignored files, in the checkout at `root`. */
		| {kind: 'overlap'; paths: string[]; root: string}
		| {kind: 'operation'; operation: string; root: string}
		| {kind: 'unmerged'; paths: string[]; root: string}
		| {kind: 'locked'; lock: string}
	/** The attempt's own rebase has not been finished. */
		| {kind: 'rebasing'}
	/** The attempt's change is not finished. */
		| {kind: 'unfinished'; flaws: [Flaw, ...Flaw[]]}
	/** The landing queue does not take it, for this reason. */
		| {kind: 'objection'; reason: string}
	/** A check failed on the attempt combined with the branch. */
		| {kind: 'check'; command: string}
	/** It started from the results of these attempts, which are not applied. */
		| {kind: 'dependencies'; attempts: string[]}
		| {kind: 'hook'; hook: string; output: string}
		| {kind: 'signing'; output: string}
		| {kind: 'identity'}
	/** The branch moved, or was switched, meanwhile. */
		| {kind: 'moved'}
		| {kind: 'interrupted'};

export type Held = {kind: 'held'; obstacle: Obstacle};

export const held = (obstacle: Obstacle): Held => ({kind: 'held', obstacle});
