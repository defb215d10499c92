import type {Buffer} from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import {defaultHooksFolder, hooksFolder} from '../../git/commands/hooks-path.js';
import type {Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import type {SharedChange} from '../../store/records/facts.js';
import {ifPossible} from '../../system/failure.js';
import {isWithin} from '../../system/files/paths.js';
import {inspect, listDirectory, readBytes} from '../../system/files/read.js';
import type {Project} from '../project.js';
import {keepPrivately, undoCommand} from './undo.js';

/** The `content` of a link is its target. */
type Hook = {isLink: boolean; permissions: string; content: Buffer};

function readHook(file: string): Hook | undefined {
	const stats = inspect(file);
	if (stats?.isSymbolicLink()) {
		return {isLink: true, permissions: '', content: fs.readlinkSync(file, 'buffer')};
	}

	const content = stats?.isFile() ? readBytes(file) : undefined;
	return stats && content ? {isLink: false, permissions: stats.mode.toString(8).slice(-3), content} : undefined;
}

function readHooks(folders: readonly string[]): Map<string, Hook> {
	const files = folders.flatMap(folder => listDirectory(folder).map(name => path.join(folder, name)));
	return new Map(files.filter(file => !file.endsWith('.sample')).flatMap(file => {
		const hook = ifPossible(() => readHook(file));
		return hook ? [[file, hook]] : [];
	}));
}

/** A relative `core.hooksPath` names another folder in each worktree, so that one is not shared. */
async function sharedFolders(repository: Repository): Promise<string[]> {
	const isAbsolute = /^[/~]/u.test(repository.config.get('core.hookspath') ?? '');
	return [defaultHooksFolder(repository), ...isAbsolute ? [await hooksFolder(repository)] : []];
}

const isSame = (first: Hook | undefined, second: Hook | undefined) =>
	second !== undefined && first?.permissions === second.permissions && first.content.equals(second.content);

/** The lines that `git ait init` puts into a hook. */
const ourBlock = /^# >>> git-ait \((\w+)\) >>>\n[^]*?^# <<< git-ait <<<\n/mu;

const textOf = (hook: Hook | undefined) => hook?.content.toString('latin1') ?? '';

const withoutOurBlock = (hook: Hook | undefined) => textOf(hook).replace(ourBlock, '').replace(/^#!\/bin\/sh\n/u, '');

/** Whether it is what `git ait init` does: it adds our block, or moves the hook aside for one that calls it. */
function isByGitAit(before: Hook | undefined, after: Hook | undefined): boolean {
	const placement = ourBlock.exec(textOf(after))?.[1];
	if (placement === undefined || textOf(before) === textOf(after)) {
		return false;
	}

	return withoutOurBlock(after) === withoutOurBlock(before) || (placement === 'chained' && !withoutOurBlock(after));
}

function commandsToRestore(repository: Repository, id: string, file: string, hook: Hook | undefined): string[][] {
	if (!hook) {
		return [['rm', file]];
	}

	// Unlike `cp`, `install` replaces a link and does not write through it.
	return hook.isLink
		? [['mkdir', '-p', path.dirname(file)], ['ln', '-sfn', '--', hook.content.toString(), file]]
		: [['install', '-D', '-m', hook.permissions, keepPrivately(repository, id, hook.content), file]];
}

export async function watchHooks({repository}: Project, {id}: Attempt) {
	const folders = await sharedFolders(repository);
	const before = readHooks(folders);
	return async (): Promise<SharedChange[]> => {
		const after = readHooks(folders);
		const files = [...new Set([...before.keys(), ...after.keys()])];
		const changed = files.filter(file => {
			const [old, current] = [before.get(file), after.get(file)];
			return !isSame(old, current) && !isByGitAit(old, current);
		});
		const actionOn = (file: string) => after.has(file) ? 'changed' : 'removed';
		return changed.map(file => ({
			kind: 'hook',
			name: isWithin(file, repository.mainRoot) ? path.relative(repository.mainRoot, file) : file,
			action: before.has(file) ? actionOn(file) : 'added',
			isByCommand: false,
			undo: undoCommand(repository, id, commandsToRestore(repository, id, file, before.get(file))),
		}));
	};
}
