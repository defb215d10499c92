import path from 'node:path';
import type {Repository} from '../repository.js';
import {
	git, gitFields, joinFields, type Place,
} from '../run.js';

const mainCheckout = (repository: Repository): Place =>
	repository.root === repository.mainRoot ? repository : {root: repository.mainRoot, gitDirectory: repository.commonDirectory};

export const defaultHooksFolder = (repository: Repository) => path.join(repository.commonDirectory, 'hooks');

/** Where git looks for the hooks of a checkout, the main one unless another is named. The folder may not exist. */
export async function hooksFolder(repository: Repository, checkout: Place = mainCheckout(repository)): Promise<string> {
	// As the user, because our own calls turn hooks off through this very setting.
	return repository.config.has('core.hookspath')
		? path.resolve(checkout.root, await git(checkout, ['rev-parse', '--git-path', 'hooks'], {asUser: true, isQuiet: true}))
		: defaultHooksFolder(repository);
}

/** Whether all these paths in the main checkout are ignored and untracked, so that no change to them can show or be committed. */
export async function areAllIgnored(repository: Repository, files: readonly string[]): Promise<boolean> {
	// It fails on a path in a submodule, which then counts as tracked. It also refuses literal pathspecs.
	const ignored = await gitFields(mainCheckout(repository), ['check-ignore', '--stdin', '-z'], {input: joinFields(files), allow: 'any', environment: {GIT_LITERAL_PATHSPECS: undefined}});
	return ignored.length === files.length;
}
