import {presentCommits} from '../../git/commands/ancestry.js';
import {unnamedCommits} from '../../git/commands/history.js';
import {retryOnConflict} from '../../git/commands/refs.js';
import {readCommits} from '../../git/objects/cat-file.js';
import type {Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {reloadAttempt} from '../../store/lookup.js';
import {amendUnlessChanged, type Amendment} from '../../store/records/append.js';
import type {EventDraft, Link} from '../../store/records/event-data.js';
import {noteLandings} from '../../store/refs/notes.js';
import type {Store} from '../../store/store.js';
import {groupBy} from '../../system/lists.js';
import {keepLinks} from '../save-links.js';
import {listWorkingTips} from './checkouts.js';
import {toFileLines, type TurnLine} from './commits.js';

export type FoundLines = {attempt: Attempt; commit: string; lines: TurnLine[]};

type Findings = {
	/** Parents first. */
	found: readonly FoundLines[];
	/** What an earlier look found in these commits no longer counts. */
	examined: readonly string[];
	/** Conversations that have gone on, whether or not anything was found of them. */
	changedIds: readonly string[];
};

/** Those that no amend or rebase has left behind, oldest first. */
async function liveCommits(repository: Repository, oids: readonly string[], tips: readonly string[]) {
	const present = await presentCommits(repository, oids);
	const unnamed = await unnamedCommits(repository, [...present], tips);
	const commits = await readCommits(repository, [...present].filter(oid => !unnamed.has(oid)));
	return commits
		.map(({oid, committer}) => ({oid, time: Number.parseInt(committer.date, 10) * 1000}))
		.toSorted((a, b) => a.time - b.time);
}

const derivedTypes = new Set(['linked', 'captured', 'applied']);

/** A conversation in place counts as applied once a commit has a line of it, or its agent has made one. */
async function conversationAmendment(repository: Repository, attempt: Attempt, links: Link[], tips: string[]) {
	const {base, head = base, files, omittedFiles, facts} = attempt;
	const typed = facts.inPlace?.typedCommits.filter(commit => !links.some(link => link.commit === commit)) ?? [];
	const all = [...links, ...typed.map((commit): Link => ({commit, head, lines: []}))];
	const live = await liveCommits(repository, all.map(({commit}) => commit), tips);
	const commits = live.map(({oid}) => oid);
	const last = live.at(-1);
	const applied: EventDraft[] = last
		? [{type: 'applied', data: {head, commits}, time: new Date(last.time).toISOString()}]
		: [];
	const change = {
		base, head, commits, files, omittedFiles,
	};
	return {
		drops: ({type}) => derivedTypes.has(type),
		events: [
			...all.map((data): EventDraft => ({type: 'linked', data})),
			{type: 'captured', data: change},
			...applied,
		],
	} satisfies Amendment;
}

/** The lines are added to any that were matched by content. */
function widenLink(attempt: Attempt, {commit, lines}: FoundLines): Link {
	const earlier = attempt.matches.findLast(link => link.commit === commit);
	const earlierLines = (earlier?.lines ?? []).flatMap(({path, ranges}) => ranges.flatMap(([first, last]) =>
		Array.from({length: last - first + 1}, (_, step) => ({path, line: first + step}))));
	const files = toFileLines([...earlierLines, ...lines].map(({path, line}) => ({path, line, turn: 1})));
	return {
		commit, head: attempt.head ?? attempt.base, ...earlier, lines: files.map(({path, ranges}) => ({path, ranges})),
	};
}

/** Resolves with the links that are new. */
export async function saveEditLinks(store: Store, findings: Findings): Promise<Array<Link & {attempt: Attempt}>> {
	const {repository} = store;
	const examined = new Set(findings.examined);
	const foundById = groupBy(findings.found, ({attempt}) => attempt.id);
	const ids = new Set([...foundById.keys(), ...findings.changedIds]);
	const tips = ids.size > 0 ? await listWorkingTips(repository) : [];
	const saved: Array<Link & {attempt: Attempt}> = [];
	for (const id of ids) {
		const found = foundById.get(id) ?? [];
		const links = await retryOnConflict(async () => {
			const before = await reloadAttempt(store, id);
			if (!before.facts.inPlace) {
				const widened = found.map(lines => widenLink(before, lines));
				const attempt = await keepLinks(store, before, widened);
				await noteLandings(repository, [attempt]);
				return widened.map(link => ({...link, attempt}));
			}

			const head = before.head ?? before.base;
			const fresh = found.map(({commit, lines}): Link => ({commit, head, lines: toFileLines(lines)}));
			const kept = before.matches.filter(({commit, lines}) => !examined.has(commit) && lines?.length);
			const amendment = await conversationAmendment(repository, before, [...kept, ...fresh], tips);
			const attempt = await amendUnlessChanged(store, before, amendment);
			return fresh.filter(({commit}) => !before.links.includes(commit)).map(link => ({...link, attempt}));
		});
		saved.push(...links);
	}

	return saved;
}
