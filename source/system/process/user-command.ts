// What goes into running one of the user's commands, and what comes out, whether on a terminal or through pipes.
import type {Buffer} from 'node:buffer';
import type {Environment} from './environment.js';
import type {Interruption, Signal} from './interruption.js';

export type UserCommand = {
	/** The program and its arguments. */
	command: readonly string[];
	directory: string;
	environment: Environment;
	interruption: Interruption;
};

export type Exit = {exitCode: number; signal?: Signal};

/** Is given each piece of a command's output. */
export type Recorder = (chunk: Buffer) => void;
