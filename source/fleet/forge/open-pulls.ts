// How the pull requests of this clone's attempts stand.
import type {Project} from '../../attempts/project.js';
import type {Attempt} from '../../store/attempt.js';
import {loadAttempts} from '../../store/lookup.js';
import type {ForgeCheck, Verdict} from './service.js';
import {connect} from './services/connect.js';

export type OpenPull = {
	number: number;
	url: string;
	/** The newest of those that worked on it. */
	attempt: Attempt;
	verdicts: Verdict[];
	unresolvedCount: number;
	checks: ForgeCheck[];
};

/** This clone's attempts that opened one of these pull requests or started from it, newest first. */
export async function findProposers({store}: Project, urls: readonly string[]): Promise<Attempt[]> {
	const ids = store.records.ids().filter(id => store.records.get(id)?.local);
	const {attempts} = await loadAttempts(store, ids, ({facts, pullRequest}) =>
		facts.isOwn === true && pullRequest !== undefined && urls.includes(pullRequest.url));
	return attempts.toSorted((a, b) => b.id.localeCompare(a.id));
}

/** One request at a time, as GitHub asks. */
export async function readOpenPulls(project: Project): Promise<OpenPull[]> {
	const {service} = connect(project.repository);
	const listed = await service.openPulls();
	const proposers = await findProposers(project, listed.map(({url}) => url));
	const pulls: OpenPull[] = [];
	for (const {number, url, head} of listed) {
		const attempt = proposers.find(({pullRequest}) => pullRequest?.url === url);
		if (attempt) {
			const unresolved = await service.unresolvedComments(number);
			pulls.push({
				number,
				url,
				attempt,
				verdicts: await service.verdicts(number),
				unresolvedCount: unresolved.length,
				checks: await service.checks(head),
			});
		}
	}

	return pulls;
}
