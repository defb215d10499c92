// `git ait why BASE..HEAD`, and posting what it says.
import {warnOfUnreadable, type Project} from '../../attempts/project.js';
import {rangeMarkdown} from '../../fleet/forge/markdown.js';
import {findPullOf, postSummary, requirePublished} from '../../fleet/forge/post-summary.js';
import {fetchCode} from '../../fleet/forge/pulls.js';
import type {Connected, Pull} from '../../fleet/forge/service.js';
import {connect} from '../../fleet/forge/services/connect.js';
import {requireCommit} from '../../git/commands/revision-range.js';
import type {Repository} from '../../git/repository.js';
import {summarizeRange} from '../../provenance/range.js';
import type {Output} from '../../report/output.js';
import {rangeJson, rangeText} from '../../report/range.js';
import {publicSummary} from '../../sharing/public-summary.js';
import {usageFailure} from '../../system/failure.js';

export type RangeCall = {
	/** The names of its two ends. Without them, it is the pull request's own range. */
	ends: [string, string] | undefined;
	number: number | undefined;
	isMarkdown: boolean;
	shouldPost: boolean;
};

type Range = {from: string; to: string};

type Target = {connected: Connected; pull: Pull};

const resolveEnds = async (repository: Repository, [from, to]: [string, string]): Promise<Range> =>
	({from: await requireCommit(repository, from), to: await requireCommit(repository, to)});

async function findPull(repository: Repository, number: number | undefined, range: Range | undefined) {
	const connected = connect(repository);
	const pull = number === undefined
		? await findPullOf(repository, connected, range?.to ?? await requireCommit(repository, 'HEAD'))
		: await connected.service.pull(number);
	await fetchCode(repository, connected.forge, pull);
	return {connected, pull};
}

const postingPhrases = {posted: 'Posted on', updated: 'Updated the comment on', unchanged: 'Already up to date on'};

async function post({repository, notify}: Project, {connected, pull}: Target, head: string, text: string) {
	await requirePublished(repository, pull, head);
	const result = await postSummary(connected, pull.number, text);
	notify(`${postingPhrases[result]} ${pull.url}`);
}

export async function explainRange(project: Project, call: RangeCall, output: Output): Promise<void> {
	const {repository, store} = project;
	const {ends, number, isMarkdown, shouldPost} = call;
	const named = ends && await resolveEnds(repository, ends);
	const target = shouldPost || number !== undefined ? await findPull(repository, number, named) : undefined;
	const range = named ?? (target && {from: target.pull.base, to: target.pull.head.commit});
	if (!range) {
		throw usageFailure('--format markdown needs a range, such as main..HEAD, or --pr N.');
	}

	const summary = await summarizeRange(store, range);
	warnOfUnreadable(project, summary.unreadable);
	const markdown = isMarkdown || shouldPost ? rangeMarkdown(await publicSummary(store, summary)) : undefined;
	if (shouldPost && target && markdown) {
		await post(project, target, range.to, markdown);
	}

	output.result(rangeJson(summary), () => markdown ?? rangeText(summary, output.style));
}
