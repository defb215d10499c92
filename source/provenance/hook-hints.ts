// A file in each checkout's git folder, from which hooks/block.sh tells without starting a process whether a commit may
// hold an attempt's lines. It may, unless the file says what ORIG_HEAD does: a reset or a merge changes that.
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
