import path from 'node:path';
import {mainCheckout, type Repository} from '../repository.js';
import {git, type Place} from '../run.js';

// Our own calls turn hooks off through `core.hooksPath`, so git has to be asked about it as the user.
const asUser = {asUser: true, needsNoTerminal: true};

export const defaultHooksFolder = (repository: Repository) => path.join(repository.commonDirectory, 'hooks');

/** Where git looks for the hooks of a checkout, the main one unless another is named. The folder may not exist. */
export async function hooksFolder(repository: Repository, checkout: Place = mainCheckout(repository)): Promise<string> {
	if (!repository.config.has('core.hookspath')) {
		return defaultHooksFolder(repository);
	}

	return path.resolve(checkout.root, await git(checkout, ['rev-parse', '--git-path', 'hooks'], asUser));
}

/** Like `hooksFolder`, but always asks git, so that a setting of this checkout alone counts too. */
export const hooksDirectory = async (place: Place) =>
	git(place, ['rev-parse', '--path-format=absolute', '--git-path', 'hooks'], asUser);
