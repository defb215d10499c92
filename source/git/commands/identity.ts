import process from 'node:process';
import type {Repository} from '../repository.js';
import {git} from '../run.js';

type Identity = {name: string; email: string};

type Role = 'author' | 'committer';

/** An identity with git's `<seconds> <zone>` time. */
export type Signature = Identity & {date: string};

/** Stands in on private commits when git has not been told who the user is. */
export const placeholder: Identity = {name: 'git-ait', email: 'git-ait@invalid'};

/** These characters would break the line that names a commit's author. */
const sanitize = (text: string | undefined) => text?.replaceAll(/[\n\0<>]/gu, '').trim();

/** Who the user says they are. Git's guess is not used, since it holds the host name. */
export function configuredIdentity({config}: Repository, role: Role): Identity | undefined {
	const field = (name: 'name' | 'email') => process.env[`GIT_${role}_${name}`.toUpperCase()]
		?? config.get(`${role}.${name}`)
		?? config.get(`user.${name}`);
	const name = sanitize(field('name'));
	const email = sanitize(field('email') ?? process.env.EMAIL);
	return name && email ? {name, email} : undefined;
}

const twoDigits = (number: number) => String(number).padStart(2, '0');

/** The local zone as git writes it, such as `+0530`. */
function zoneOf(date: Date): string {
	const minutesBehindUtc = date.getTimezoneOffset();
	const sign = minutesBehindUtc > 0 ? '-' : '+';
	const minutes = Math.abs(minutesBehindUtc);
	return sign + twoDigits(Math.floor(minutes / 60)) + twoDigits(minutes % 60);
}

/** The user's identity, or else the placeholder, with the present time. */
export function signNow(repository: Repository, role: Role): Signature {
	const now = new Date();
	const identity = configuredIdentity(repository, role) ?? placeholder;
	return {...identity, date: `${Math.floor(now.getTime() / 1000)} ${zoneOf(now)}`};
}

export function parseSignature(line: string): Signature {
	const [, name = '', email = '', date = '0 +0000'] = /^([^<]*)<([^>]*)> ?(.*)$/su.exec(line) ?? [];
	return {name: name.trim(), email, date};
}

export const formatIdentity = ({name, email}: Identity) => `${name} <${email}>`;

/** Who git itself would put on a commit made now, if it would make one. */
export async function effectiveSignature(repository: Repository, role: Role): Promise<Signature | undefined> {
	const line = await git(repository, ['var', `GIT_${role.toUpperCase()}_IDENT`], {allow: [128]});
	return line === '' ? undefined : parseSignature(line);
}

export const identityEnvironment = (role: 'AUTHOR' | 'COMMITTER', {name, email, date}: Signature) => ({
	[`GIT_${role}_NAME`]: name,
	[`GIT_${role}_EMAIL`]: email,
	[`GIT_${role}_DATE`]: `@${date}`,
});
