// `import --share`: lets what was imported, or began before `init`, go with the next push.
import {codeAmendment} from '../attempts/capture/capture.js';
import type {Project} from '../attempts/project.js';
import {
	anything, listRefs, updateRefs, type RefUpdate,
} from '../git/commands/refs.js';
import type {Attempt} from '../store/attempt.js';
import {loadAttempts} from '../store/lookup.js';
import {amendAttempt, amendUnlessChanged} from '../store/records/append.js';
import {refsOfKind} from '../store/refs/listing.js';
import {
	localKinds, prefixes, privateKinds, refName, sideKinds,
} from '../store/refs/names.js';
import {noteLandings} from '../store/refs/notes.js';
import {readAttemptRefs} from '../store/store.js';

/** It becomes an attempt like any other. A colleague may have shared their own import of it, which then merges. */
async function makeOrdinary(project: Project, attempt: Attempt): Promise<void> {
	const {repository, store} = project;
	const {id, base, head = base, commits, facts, status} = attempt;
	const [shared, local, transcript] = await readAttemptRefs(repository, id, [
		'record',
		'localRecord',
		'privateTranscript',
	]);
	const refs: RefUpdate[] = [{ref: refName('privateRecord', id), to: undefined, from: attempt.tips.local}];
	if (transcript) {
		refs.push(
			{ref: refName('transcript', id), to: transcript, from: anything},
			{ref: refName('privateTranscript', id), to: undefined, from: transcript},
		);
	}

	const record = {...attempt, tips: {shared, local}};
	const ordinary = await amendUnlessChanged(store, record, {facts: {isPrivate: undefined, isHeld: undefined}, refs});
	store.privateIds.delete(id);
	await noteLandings(repository, [ordinary]);
	if (facts.code && status !== 'discarded') {
		await amendAttempt(store, ordinary, await codeAmendment(project, ordinary, {
			base, head, commits, foreign: [],
		}));
	}
}

async function shareSideRecords({repository}: Project): Promise<void> {
	for (const kind of sideKinds) {
		const refs = await listRefs(repository, [prefixes[privateKinds[kind]], prefixes[kind]]);
		await updateRefs(repository, [...refsOfKind(refs, privateKinds[kind])].flatMap(([id, commit]) => [
			{ref: refName(kind, id), to: refs.get(refName(kind, id)) ?? commit, from: anything},
			{ref: refName(localKinds[kind], id), to: commit, from: anything},
			{ref: refName(privateKinds[kind], id), to: undefined, from: commit},
		]));
	}
}

/** Without `sources`, everything that is held. Resolves with the number of attempts. */
export async function shareImported(project: Project, sources: readonly string[], {dryRun}: {dryRun: boolean}) {
	const {store} = project;
	const isWanted = (source: string) => sources.length === 0 || sources.includes(source);
	const {attempts} = await loadAttempts(store, [...store.privateIds], ({facts, agent}) =>
		facts.isHeld === true && isWanted(facts.source ?? agent));
	for (const attempt of dryRun ? [] : attempts) {
		await (attempt.facts.inPlace
			? amendAttempt(store, attempt, {facts: {isHeld: undefined}})
			: makeOrdinary(project, attempt));
	}

	if (!dryRun && isWanted('ait-vcs')) {
		await shareSideRecords(project);
	}

	return attempts.length;
}
