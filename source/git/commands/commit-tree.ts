import type {Commit} from '../objects/formats.js';
import {git, type Place} from '../run.js';
import {identityEnvironment} from './identity.js';

type UserCommit = Omit<Commit, 'oid'> & {isSigned: boolean};

/** Makes a commit with the user's settings, so that it can be signed with their key. No ref moves. */
export async function commitAsUser(place: Place, commit: UserCommit): Promise<string> {
	const {tree, parents, message, author, committer, isSigned} = commit;
	const parentFlags = parents.flatMap(parent => ['-p', parent]);
	return git(place, ['commit-tree', isSigned ? '-S' : '--no-gpg-sign', ...parentFlags, tree], {
		asUser: true,
		input: message,
		config: ['i18n.commitEncoding=UTF-8'],
		environment: {...identityEnvironment('AUTHOR', author), ...identityEnvironment('COMMITTER', committer)},
	});
}

/** A commit message with a trailer added, unless it has just that one. */
export async function withTrailer(place: Place, message: string, trailer: string): Promise<string> {
	const flags = ['--no-divider', '--if-exists', 'addIfDifferent', '--if-missing', 'add', '--trailer', trailer];
	return `${await git(place, ['interpret-trailers', ...flags], {input: message.replace(/\n?$/u, '\n')})}\n`;
}
