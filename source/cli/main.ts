// The command line, from the words typed to the exit status.
//
// start.ts       what `git-ait` runs: it loads the bundle of this file, through code-cache.ts
//                (require-node.ts first stops a Node that is too old)
// dispatch.ts    picks the command from commands/catalogue.ts, and runs it
// arguments.ts   parses its flags with meow, after spelling.ts has checked them
// help.ts        `-h`; manual.ts gives the same text to the man page
// completion.ts  what a shell offers on Tab
import process from 'node:process';
import {reportFailure} from '../report/output.js';
import {dispatch} from './dispatch.js';

async function main(): Promise<void> {
	try {
		process.exitCode = await dispatch(process.argv.slice(2));
	} catch (error) {
		process.exitCode = reportFailure(error);
	}
}

// eslint-disable-next-line unicorn/prefer-top-level-await -- The bundle is a script, which cannot wait at its top.
void main();
