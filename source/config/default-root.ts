// Where workspaces go when `workspace.root` is not set.
import path from 'node:path';
import type {Repository} from '../git/repository.js';

export const rootSuffix = '.ait';

/** A bare repository has no main checkout, so `mainRoot` is a worktree that may be removed like any other. */
export const lacksMainCheckout = ({root, mainRoot, gitDirectory, commonDirectory}: Repository) =>
	root === mainRoot && gitDirectory !== commonDirectory;

/** Beside the checkout: `app.ait` for `app`. With no main checkout, it is beside the shared git folder. */
export function defaultRoot(repository: Repository): string {
	if (!lacksMainCheckout(repository)) {
		return path.resolve(repository.mainRoot + rootSuffix);
	}

	// Many tools skip a folder whose name starts with a dot, so `app/.bare` gets `app/app.ait`.
	const {dir, base} = path.parse(repository.commonDirectory);
	return path.join(dir, (base.startsWith('.') ? path.basename(dir) : base) + rootSuffix);
}

/** Inside the checkout, for when there is no room beside it. */
export const nestedRoot = ({mainRoot}: Repository) => path.join(mainRoot, '.ait', 'worktrees');
