// Chooses the remote for history. Only git config is read: a cloned repository's files must not send data anywhere.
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

/** A remote as it may be shown, without the user name and password that a URL can hold. */
export const shownRemote = (remote: string) => oneLine(remote.replace(/(?<=:\/\/)[^/]*@/u, ''));

/** Nothing that starts with a dash counts, since git could take it for an option. */
const isUrlOrPath = (remote: string) => /^[^-].*[/:]|^\//u.test(remote);

/** The remote that was asked for, by name, URL or path, or the default one. */
export function chooseRemote(repository: Repository, asked?: string): string {
	const names = remoteNames(repository);
	const remote = asked ?? defaultRemote(repository);
	if (remote === undefined) {
		throw new Failure(names.length === 0
			? 'This repository has no remote; add one with git remote add origin URL.'
			: `Name one of the remotes ${someOf(names)}, or choose one for good with git config ait.remote NAME.`);
	}

	if (names.includes(remote) || isUrlOrPath(remote)) {
		return remote;
	}

	const problem = `No remote is named "${shownRemote(remote)}"`;
	const choices = names.length === 0 ? 'this repository has none' : `there is ${someOf(names)}`;
	throw asked === undefined
		? new Failure(`${problem}, as ait.remote says; ${choices}.`)
		: usageFailure(`${problem}; ${choices}.`);
}
