import {Buffer} from 'node:buffer';
import path from 'node:path';
import {listNotTracked} from '../../git/commands/ls-files.js';
import {isWithin} from '../../system/files/paths.js';
import {inspect} from '../../system/files/read.js';
import type {Project} from '../project.js';
import {userDirectory, type Invocation} from './invocation.js';

export type NamedFiles = {ignored: string[]; untracked: string[]};

const maxPathBytes = 255;

function couldBeRelativePath(word: string): boolean {
	return !path.isAbsolute(word) && /^[^\0\n]+$/u.test(word) && Buffer.byteLength(word) < maxPathBytes;
}

function isFileUpTo(file: string, maxBytes: number): boolean {
	const stats = inspect(file);
	return stats !== undefined && stats.isFile() && stats.size <= maxBytes;
}

/**
Files in the user's checkout that an agent's arguments name by a relative path and that git does not track, such as a
prompt file or an MCP config. A fresh worktree would lack them, and the path would lead nowhere.
*/
export async function findNamedFiles(project: Project, {adapter, command}: Invocation): Promise<NamedFiles> {
	const {repository} = project;
	const {workspace: {maxFileSize}} = await project.settings();
	const agentArguments = adapter ? command.slice(1) : [];
	const files = agentArguments
		.map(word => word.replace(/^--[\w-]+=/u, ''))
		.filter(word => couldBeRelativePath(word))
		.map(word => path.resolve(userDirectory(project), word))
		.filter(file => isWithin(file, repository.root) && isFileUpTo(file, maxFileSize));
	return listNotTracked(repository, files.map(file => path.relative(repository.root, file)));
}
