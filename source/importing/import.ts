// Brings in history from before git-ait. Nothing of a source is changed, and all that comes in stays in this clone
// until share.ts lets it go. Each thing gets an id that follows from the source, so an import can be repeated.
//
//   conversations.ts   the agents' own transcripts on this machine
//   entire.ts          Entire's checkpoints
//   ait-vcs/           the database of ait-vcs
import {adapterNamed, builtInAdapters} from '../agents/registry.js';
import {withInPlaceLock} from '../attempts/in-place/catch-up.js';
import type {Project} from '../attempts/project.js';
import {relink} from '../provenance/relink.js';
import {reopenStore} from '../store/store.js';
import {Failure, usageFailure} from '../system/failure.js';
import {nearest} from '../system/text/nearest.js';
import {oneLine} from '../system/text/printable.js';
import {hasAitVcs, importAitVcs} from './ait-vcs/import.js';
import {importConversations} from './conversations.js';
import {findEntireBranch, importEntire} from './entire.js';
import {emptyTally, type ImportOptions, type Tally} from './tally.js';

const agentNames = builtInAdapters.filter(({find}) => find).map(({name}) => name);

export const sourceNames = [...agentNames, 'ait-vcs', 'entire'];

/** An agent also goes by the name of its command. */
export function sourceNamed(name: string): string {
	const source = adapterNamed(builtInAdapters, name)?.name ?? name;
	if (!sourceNames.includes(source)) {
		const guess = nearest(name, sourceNames);
		const advice = guess ? `did you mean ${guess}?` : `the sources are ${sourceNames.join(', ')}.`;
		const hint = name === 'git-ai'
			? 'Its notes need no import: why, blame and stats read refs/notes/ai.'
			: undefined;
		throw usageFailure(`Cannot import from "${oneLine(name)}"; ${advice}`, hint);
	}

	return source;
}

async function importFrom(project: Project, tally: Tally, isNamed: boolean, options: ImportOptions): Promise<void> {
	const {repository} = project;
	if (tally.source === 'ait-vcs') {
		if (hasAitVcs(repository)) {
			await importAitVcs(project, tally, options);
		} else if (isNamed) {
			throw new Failure('This repository has no database of ait-vcs, which would be .ait/state.sqlite3.');
		}
	} else if (tally.source === 'entire') {
		const branch = await findEntireBranch(repository);
		if (branch) {
			await importEntire(project, branch, tally, options);
		} else if (isNamed) {
			throw new Failure('This clone has no branch entire/checkpoints/v1.', {
				hint: 'If the remote has it: git fetch',
			});
		}
	} else {
		await importConversations(project, tally, options);
	}
}

/** Without names, from every source that is there. */
export async function importHistory(
	project: Project,
	named: readonly string[],
	options: ImportOptions,
): Promise<Tally[]> {
	const tallies = (named.length > 0 ? named : sourceNames).map(source => emptyTally(source));
	await withInPlaceLock(project, async () => {
		project.store = await reopenStore(project.store);
		for (const tally of tallies) {
			await importFrom(project, tally, named.length > 0, options);
		}
	});
	if (!options.dryRun) {
		await relink(project.store, {
			onProgress(done, total) {
				options.showProgress(`Matching commits: ${done} of ${total}`);
			},
		});
	}

	return tallies;
}
