// Fills a workspace with a commit's files, so that they look to git and to the agent as they do in the user's checkout.
import fs from 'node:fs';
import path from 'node:path';
import {setTimeout} from 'node:timers/promises';
import {checkOutAgain, forceCheckout} from '../git/commands/checkout.js';
import {findUntouched, listAttributeFiles, listLfsFiles} from '../git/commands/conversions.js';
import {indexPath} from '../git/commands/index-file.js';
import {readStatus} from '../git/commands/status.js';
import type {Checkout, Repository} from '../git/repository.js';
import {
	canAccess, exists, inspect, readText,
} from '../system/files/read.js';
import {remove} from '../system/files/write.js';

const maxPointerBytes = 1024;
const pointerStart = 'version https://git-lfs.github.com/spec/';

/** The times of files can lag the clock by a tick of the kernel. */
const clockMarginMs = 20;

function isLfsPointer(root: string, file: string): boolean {
	const location = path.join(root, file);
	const stats = inspect(location);
	const isSmallFile = stats?.isFile() === true && stats.size < maxPointerBytes;
	const text = isSmallFile && canAccess(location, fs.constants.R_OK) ? readText(location) : undefined;
	return text?.startsWith(pointerStart) === true;
}

/** Git LFS files that the user left as pointers are not downloaded. Those that the user has whole are whole. */
async function checkOutWithLfs(repository: Repository, workspace: Checkout, commit: string): Promise<void> {
	const inCheckout = await listLfsFiles(repository);
	const pointers = new Set(inCheckout.filter(file => isLfsPointer(repository.root, file)));
	await forceCheckout(workspace, commit, {keepsPointers: pointers.size > 0});

	// Even with no pointers in the checkout, a spare may have some from before a `git lfs pull`.
	const whole = inCheckout.filter(file => !pointers.has(file) && exists(path.join(repository.root, file)));
	await rewrite(workspace, whole.filter(file => isLfsPointer(workspace.root, file)));
}

async function rewrite(workspace: Checkout, files: readonly string[]): Promise<void> {
	// Git does not write a file that it takes to be up to date.
	for (const file of files) {
		remove(path.join(workspace.root, file));
	}

	await checkOutAgain(workspace, files);
}

async function hasAttributes({commonDirectory, config}: Repository, workspace: Checkout): Promise<boolean> {
	if (config.has('core.attributesfile') || exists(path.join(commonDirectory, 'info', 'attributes'))) {
		return true;
	}

	const files = await listAttributeFiles(workspace);
	return files.length > 0;
}

function dateIndex(workspace: Checkout, timeMs: number): void {
	fs.utimesSync(indexPath(workspace), new Date(timeMs), new Date(timeMs));
}

/**
Git reads a file again only if it is as new as the index, to the second. That is why a blob stored with CRLF against its
attributes looks clean in an old checkout, and modified in a new one, where `git commit -a` would take it.
Such files are written once more, and the index is then dated a second later.
*/
async function settleConvertedFiles(workspace: Checkout): Promise<void> {
	const {entries} = await readStatus(workspace, 'no');
	const untouched = await findUntouched(workspace, entries.filter(entry => entry.isEdited).map(entry => entry.path));
	if (untouched.size === 0) {
		return;
	}

	// Dated ahead, the index is trusted while git writes the next one.
	dateIndex(workspace, Date.now() + 60_000);
	await rewrite(workspace, [...untouched]);
	await setTimeout(1000 - (Date.now() % 1000) + clockMarginMs);
	dateIndex(workspace, Date.now() - clockMarginMs);
}

/** Makes a workspace's index and files those of a commit, overwriting whatever is there. */
export async function checkOut(repository: Repository, workspace: Checkout, commit: string): Promise<void> {
	const hasLfs = repository.config.has('filter.lfs.process') || repository.config.has('filter.lfs.smudge');
	await (hasLfs ? checkOutWithLfs(repository, workspace, commit) : forceCheckout(workspace, commit));
	if (await hasAttributes(repository, workspace)) {
		await settleConvertedFiles(workspace);
	}
}
