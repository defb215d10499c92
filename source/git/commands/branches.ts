import {git, type Place} from '../run.js';

/** The full name of the branch that is checked out, or nothing when HEAD is detached. */
export async function currentBranch(place: Place): Promise<string | undefined> {
	return await git(place, ['symbolic-ref', '--quiet', 'HEAD'], {allow: [1]}) || undefined;
}

export const shortBranch = (ref: string) => ref.replace(/^refs\/heads\//u, '');

export async function isValidBranchName(place: Place, name: string): Promise<boolean> {
	// Git expands shorthands such as @{-1} here, so only a name that comes back unchanged is one.
	const expanded = await git(place, ['check-ref-format', '--branch', name], {allow: 'any'});
	return expanded === name && name !== '' && name !== '@';
}
