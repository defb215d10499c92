// Reads all of an agent's transcripts of this repository, however old.
import {Histories} from '../attempts/in-place/base.js';
import {findConversationId, recordSubjects} from '../attempts/in-place/catch-up.js';
import {findTranscripts, identifyAll, type Problem} from '../attempts/in-place/discover.js';
import {Places} from '../attempts/in-place/places.js';
import {beginningOf} from '../attempts/in-place/switch.js';
import {nameOfConversation, type Round} from '../attempts/in-place/update.js';
import type {Project} from '../attempts/project.js';
import {groupBy} from '../system/lists.js';
import type {ImportOptions, Tally} from './tally.js';

export const importRound = (project: Project, places: Places): Round => ({
	project,
	places,
	histories: new Histories(project.repository),
	heldBefore: beginningOf(project.repository) ?? Number.POSITIVE_INFINITY,
	allCalls: [],
	usedCalls: new Set(),
});

export async function importConversations(project: Project, tally: Tally, {dryRun, showProgress}: ImportOptions) {
	const {store} = project;
	const {source: agent} = tally;
	const places = new Places(store);
	const problems: Problem[] = [];
	const all = await identifyAll(findTranscripts(places, {since: 0, agents: [agent]}), problems);
	const subjects = [...groupBy(all, ({conversation}) => conversation)]
		.filter(([, sources]) => sources.some(({isSubagent, folder}) => !isSubagent && places.locate(folder)))
		.map(([conversation, sources]) => ({
			agent, conversation, sources, typed: [],
		}));
	const countKnown = () => subjects.filter(subject => findConversationId(store, nameOfConversation(subject))).length;
	tally.known = countKnown();
	const round = importRound(project, places);
	for (const [index, subject] of dryRun ? [] : subjects.entries()) {
		showProgress(`Reading ${agent}: ${index + 1} of ${subjects.length}`);
		await recordSubjects(round, [subject], problems);
	}

	tally.attempts = (dryRun ? subjects.length : countKnown()) - tally.known;
	tally.remarks.push(...problems.map(({file, reason}) => `Skipped ${file}: ${reason}.`));
}
