import process from 'node:process';
import type {Repository} from '../repository.js';
import {git} from '../run.js';

export type Identity = {name: string; email: string};

/** An identity with git's `<seconds> <zone>` time. */
export type Signature = Identity & {date: string};

/** Stands in on private commits when git has not been told who the user is. */
export const placeholder: Identity = {name: 'git-ait', email: 'git-ait@invalid'};

const tidy = (text: string | undefined) => text?.replaceAll(/[\n\0<>]/gu, '').trim();

/** Who the user says they are. Git's guess is not used, since it holds the host name. */
export function configuredIdentity({config}: Repository, role: 'author' | 'committer'): Identity | undefined {
	const field = (name: string) => process.env[`GIT_${role}_${name}`.toUpperCase()] ?? config.get(`${role}.${name}`) ?? config.get(`user.${name}`);
	const name = tidy(field('name'));
	const email = tidy(field('email') ?? process.env.EMAIL);
	return name && email ? {name, email} : undefined;
}

export function signNow(repository: Repository, role: 'author' | 'committer'): Signature {
	const now = new Date();
	const minutes = Math.abs(now.getTimezoneOffset());
	const zone = (now.getTimezoneOffset() > 0 ? '-' : '+') + String((Math.floor(minutes / 60) * 100) + (minutes % 60)).padStart(4, '0');
	return {...configuredIdentity(repository, role) ?? placeholder, date: `${Math.floor(now.getTime() / 1000)} ${zone}`};
}

export function parseSignature(line: string): Signature {
	const [, name = '', email = '', date = '0 +0000'] = /^([^<]*)<([^>]*)> ?(.*)$/su.exec(line) ?? [];
	return {name: name.trim(), email, date};
}

export const formatIdentity = ({name, email}: Identity) => `${name} <${email}>`;

/** Who git itself would put on a commit made now, if it would make one. */
export async function effectiveSignature(repository: Repository, role: 'author' | 'committer'): Promise<Signature | undefined> {
	const line = await git(repository, ['var', `GIT_${role.toUpperCase()}_IDENT`], {allow: [128]});
	return line === '' ? undefined : parseSignature(line);
}

export const identityEnvironment = (role: 'AUTHOR' | 'COMMITTER', {name, email, date}: Signature) => ({
	[`GIT_${role}_NAME`]: name,
	[`GIT_${role}_EMAIL`]: email,
	[`GIT_${role}_DATE`]: `@${date}`,
});
