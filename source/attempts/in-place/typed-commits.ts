// The commits that agents have made themselves. The post-commit hook notes each, with the variables that tell who it
// was.
import {textBefore} from '../../agents/command-line.js';
import {builtInAdapters} from '../../agents/registry.js';
import type {Repository} from '../../git/repository.js';
import {inspect, readText} from '../../system/files/read.js';
import {recogniseAgent} from './agent-commit.js';
import type {Histories} from './base.js';
import {notesOfKind} from './switch.js';

export type TypedCommit = {
	file: string;
	time: number;
	commit: string;
	root: string;
	agent: string;
	conversation: string | undefined;
};

export const hasTypedCommits = (repository: Repository) => notesOfKind(repository, 'commit').length > 0;

/** Oldest first. Each file is named after its commit, and has a line of `NAME=value` for each variable. */
export function readTypedCommits(repository: Repository): TypedCommit[] {
	const commits = notesOfKind(repository, 'commit').flatMap(({file, name: commit}) => {
		const lines = readText(file)?.split('\n') ?? [];
		const variables = lines.map(line => [textBefore(line, '='), line.slice(line.indexOf('=') + 1)] as const);
		const environment = Object.fromEntries(variables);
		const {adapter, conversation} = recogniseAgent(builtInAdapters, environment) ?? {};
		const time = inspect(file)?.mtimeMs ?? 0;
		return adapter
			? [{
				file, time, commit, root: environment.PWD ?? '', agent: adapter.name, conversation,
			}]
			: [];
	});
	return commits.toSorted((a, b) => a.time - b.time);
}

/** A merge or a pick only carries other people's work, and so does an amend of a commit that is not among `own`. */
export async function isOwnCommit(histories: Histories, {root, commit}: TypedCommit, own: readonly string[]) {
	const moves = await histories.movesOf(root);
	const index = moves.findLastIndex(({oid}) => oid === commit);
	const action = moves[index]?.action ?? '';
	return action.startsWith('commit (amend)')
		? own.includes(moves[index + 1]?.oid ?? '')
		: /^(?:commit|commit \(initial\)|revert):/u.test(action);
}
