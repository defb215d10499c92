// Which remote history goes to. Only git config has a say: a cloned repository's files must not send data anywhere.
import {remoteNames} from '../git/commands/config.js';
import type {Repository} from '../git/repository.js';
import {Failure, usageFailure} from '../system/failure.js';
import {oneLine} from '../system/text/printable.js';
import {someOf} from '../system/text/wording.js';

/** `origin`, or else the only remote. */
export function codeRemote(repository: Repository): string | undefined {
	const names = remoteNames(repository);
	return names.find(name => name === 'origin' || names.length === 1);
}

/** `ait.remote`, or else the remote that has the code. */
export function defaultRemote(repository: Repository): string | undefined {
	const configured = repository.config.get('ait.remote') ?? '';
	return configured === '' ? codeRemote(repository) : configured;
}

/** A remote as it may be shown: a URL can hold a password. */
export const shownRemote = (remote: string) => oneLine(remote.replace(/(?<=:\/\/)[^/]*@/u, ''));

/** The remote that was asked for, by name, URL or path, or the default one. */
export function chooseRemote(repository: Repository, asked?: string): string {
	const names = remoteNames(repository);
	const remote = asked ?? defaultRemote(repository);
	if (remote === undefined) {
		throw new Failure(names.length === 0
			? 'This repository has no remote; add one with git remote add origin URL.'
			: `Name one of the remotes ${someOf(names)}, or choose one for good with git config ait.remote NAME.`);
	}

	if (!names.includes(remote) && !/^[^-].*[/:]|^\//u.test(remote)) {
		const known = names.length === 0 ? 'this repository has none' : `there is ${someOf(names)}`;
		const message = `No remote is named "${shownRemote(remote)}"${asked === undefined ? ', as ait.remote says' : ''}; ${known}.`;
		throw asked === undefined ? new Failure(message) : usageFailure(message);
	}

	return remote;
}
