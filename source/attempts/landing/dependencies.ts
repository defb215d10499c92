// A task may start from the results of earlier attempts. Those have to be applied before it is.
import {isAncestor} from '../../git/commands/merge-base.js';
import {hasChanges, type Attempt} from '../../store/attempt.js';
import {reloadAttempt} from '../../store/lookup.js';
import {idPattern} from '../../store/refs/names.js';
import type {Project} from '../project.js';

/** The attempts whose results this one was built on, and which `tip` lacks. */
export async function unlandedDependencies(
	project: Project,
	attempt: Attempt,
	tip: string | undefined,
): Promise<Attempt[]> {
	const {repository, store} = project;
	const {task, base} = attempt;
	if (!task?.after.length || tip === undefined || await isAncestor(repository, base, tip)) {
		return [];
	}

	const ids = task.after.filter(id => idPattern.test(id));
	const loaded = await Promise.all(ids.map(async id => reloadAttempt(store, id).catch(() => undefined)));
	const unapplied = loaded.filter(earlier => earlier !== undefined).filter(({status}) => status !== 'applied');
	const unlanded = await Promise.all(unapplied.map(async earlier => {
		if (hasChanges(earlier)) {
			return [earlier];
		}

		// One that changed nothing stands for what it was built on.
		// A fetched record could name a circle, so only older attempts are followed.
		return earlier.id < attempt.id ? unlandedDependencies(project, earlier, tip) : [];
	}));
	return unlanded.flat();
}
