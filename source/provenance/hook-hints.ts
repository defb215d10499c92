// A file in each checkout's git folder tells hooks/block.sh, without starting a process, whether a new commit may hold
// an attempt's lines. It cannot while the file holds the same id as ORIG_HEAD, which a reset or a merge changes.
import path from 'node:path';
import type {Checkout} from '../git/repository.js';
import {readText} from '../system/files/read.js';
import {writeAtomically} from '../system/files/write.js';

const hintPath = ({gitDirectory}: Checkout) => path.join(gitDirectory, 'ait', 'settled');

/** Has the post-commit hook look at up to so many of the next commits. */
export function awaitCommits(checkout: Checkout, amount = 5): void {
	writeAtomically(hintPath(checkout), `await ${amount}\n`);
}

export function awaitedCommits(checkout: Checkout): number | undefined {
	const amount = /^await (\d+)/u.exec(readText(hintPath(checkout)) ?? '')?.[1];
	return amount === undefined ? undefined : Number(amount);
}

export function stopAwaiting(checkout: Checkout, originalHead: string): void {
	writeAtomically(hintPath(checkout), `${originalHead}\n`);
}
