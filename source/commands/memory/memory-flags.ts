// What every action of `git ait memory` is given.
import process from 'node:process';
import type {Project} from '../../attempts/project.js';
import {trustsOthers} from '../../memory/search.js';
import type {Output} from '../../report/output.js';
import type {Flags, FlagValues} from '../command.js';

export const memoryFlags = {
	limit: {value: 'N', short: 'n', description: 'For search: show at most N hits (default 10; 0 for all)'},
	file: {value: 'PATH', repeats: true, description: 'For note add: a file that the note is about'},
	fix: {description: 'For lint: mend what can be mended in your own notes'},
} as const satisfies Flags;

export type MemoryCall = {flags: FlagValues<typeof memoryFlags>; operands: string[]; output: Output};

/**
Whether to leave out other people's work. An agent that asks from within an attempt is shown no more than its
hand-off could hold.
*/
export const isOwnOnly = ({repository}: Project) => Boolean(process.env.AIT_ATTEMPT_ID) && !trustsOthers(repository);
