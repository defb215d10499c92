// An attempt's code ref follows its record. It is sent only when the remote has everything that the code rests on.
import {readGraph, walkGraph, type Graph} from '../git/commands/graph.js';
import {listRefs} from '../git/commands/refs.js';
import {fetchObjects} from '../git/commands/transport.js';
import {readObjects} from '../git/objects/cat-file.js';
import type {Attempt} from '../store/attempt.js';
import {refName} from '../store/refs/names.js';
import {setOurs, setTheirs, type Round} from './round.js';

/** `reason` is `base`, `dirty`, `secret` or `unscanned`. */
export type Withheld = {id: string; reason: string};

export type CodeOutcome = {
	withheld: Withheld[];
	/** Attempts to look at again next time, even if no ref has changed. */
	open: string[];
};

const captures = ({events}: Attempt) => events.flatMap(event => event.type === 'captured' ? [event.data] : []);

/** How late in the record this commit was the head, or -1 if it never was. */
const rankOf = (attempt: Attempt, commit: string | undefined) => captures(attempt).findLastIndex(({head}) => head === commit);

const appliedCommits = ({landings, status}: Attempt) => status === 'applied' ? landings.flatMap(({commits}) => commits) : [];

export const branchTips = ({theirs}: Round) => [...theirs].filter(([ref]) => ref === 'HEAD' || ref.startsWith('refs/heads/') || ref.startsWith('refs/tags/'));

/** The tips of those of the remote's branches that this clone knows by name, and has not fetched. */
async function unfetchedTips(round: Round): Promise<string[]> {
	const {repository} = round.store;
	const refs = await listRefs(repository, ['refs/heads/', 'refs/remotes/']);
	const known = new Set([...refs.keys()].map(ref => ref.replace(/^refs\/remotes\/[^/]+\//u, 'refs/heads/')));
	const tips = branchTips(round).filter(([ref]) => ref === 'HEAD' || known.has(ref)).map(([, oid]) => oid);
	const objects = await readObjects(repository, tips, 0);
	return tips.filter((_, index) => !objects[index]);
}

/** Asks the remote's branches as they are now. A remote-tracking branch may still have a commit that was withdrawn. */
async function commitsNotOnRemote(round: Round, commits: readonly string[], isEnough: (graph: Graph) => boolean): Promise<Graph> {
	const read = async () => readGraph(round.store.repository, commits, branchTips(round).map(([, oid]) => oid));
	const graph = await read();
	const unfetched = isEnough(graph) ? [] : await unfetchedTips(round);
	await fetchObjects(round.connection, unfetched);
	return unfetched.length === 0 ? graph : read();
}

function publishesOnlyItself(attempt: Attempt, head: string, absent: Graph): boolean {
	const own = new Set(captures(attempt).flatMap(({commits}) => commits));
	const base = captures(attempt)[rankOf(attempt, head)]?.base ?? attempt.base;
	return !absent.has(base) && [...walkGraph(absent, head)].every(commit => own.has(commit));
}

type Case = {attempt: Attempt; ref: string; ours: string | undefined; theirs: string | undefined; isOwn: boolean};

function caseOf({ours, theirs}: Round, attempt: Attempt): Case {
	const {id, facts} = attempt;
	const ref = refName('sharedCode', id);
	// The shared ref waits for a remote-tracking branch, but this remote may have the base all the same.
	const waiting = facts.withheld === 'base' && !facts.owner ? facts.code?.head : undefined;
	const own = waiting ?? ours.get(refName('publishedCode', id));
	const latest = rankOf(attempt, waiting) > rankOf(attempt, ours.get(ref)) ? waiting : ours.get(ref);
	return {
		attempt, ref, ours: latest, theirs: theirs.get(ref), isOwn: own === latest,
	};
}

const isAhead = ({attempt, ours, theirs}: Case) =>
	attempt.status !== 'discarded' && rankOf(attempt, ours) > rankOf(attempt, theirs) && (theirs === undefined || rankOf(attempt, theirs) !== -1);

/** This clone has held the remote's code or later code, and a discard or a cleanup has taken its shared ref away. */
const isLetGo = ({attempt, ours, theirs}: Case) => ours === undefined && rankOf(attempt, theirs) !== -1
	&& (attempt.facts.isExpired === true || rankOf(attempt, attempt.facts.code?.head) >= rankOf(attempt, theirs));

function decide(item: Case, absent: Graph): 'send' | 'withhold' | 'drop' | 'take' | 'leave' {
	const {attempt, ours, theirs, isOwn} = item;
	const landed = appliedCommits(attempt);
	const isInBranch = landed.length > 0 && landed.every(commit => !absent.has(commit));
	if (isAhead(item)) {
		// Its author drops the code of a landed attempt in time. Other clones must not put it back.
		if (isInBranch && !isOwn && theirs === undefined) {
			return 'leave';
		}

		return publishesOnlyItself(attempt, ours!, absent) ? 'send' : 'withhold';
	}

	if (isLetGo(item)) {
		return attempt.status === 'discarded' || (isInBranch && !attempt.facts.withheld) ? 'drop' : 'leave';
	}

	const isKnown = ours === undefined || rankOf(attempt, ours) !== -1;
	return isKnown && rankOf(attempt, theirs) > rankOf(attempt, ours) ? 'take' : 'leave';
}

/** Plans the code refs of these attempts, whose records are already merged. */
export async function reconcileCode(round: Round, attempts: readonly Attempt[]): Promise<CodeOutcome> {
	const cases = attempts.map(attempt => caseOf(round, attempt)).filter(({ours, theirs}) => ours !== theirs);
	const outgoing = new Set(cases.filter(item => isAhead(item) || isLetGo(item)));
	const commits = round.isSending ? [...outgoing].flatMap(({attempt, ours}) => [...(ours ? [ours] : []), ...appliedCommits(attempt)]) : [];
	const absent = await commitsNotOnRemote(round, commits, graph => [...outgoing].every(item => decide(item, graph) !== 'withhold'));
	const outcome: CodeOutcome = {withheld: [], open: []};
	for (const item of cases) {
		const {attempt: {id}, ref, ours, theirs} = item;
		const action = decide(item, absent);
		if (outgoing.has(item) ? !round.isSending : action === 'take' && !round.isReceiving) {
			outcome.open.push(id);
		} else if (action === 'send' || action === 'drop') {
			setTheirs(round, ref, ours, {replaces: true});
		} else if (action === 'take') {
			setOurs(round, ref, theirs);
		} else {
			outcome.withheld.push(...(action === 'withhold' ? [{id, reason: 'base'}] : []));
		}
	}

	const unfit = attempts.filter(({facts, status}) => round.isSending && facts.withheld && facts.withheld !== 'base' && status !== 'discarded');
	return {...outcome, withheld: [...outcome.withheld, ...unfit.map(({id, facts}) => ({id, reason: facts.withheld!}))]};
}
