// Keeps one comment on a pull request up to date.
import {unpushedCommits} from '../../git/commands/history.js';
import {isAncestor} from '../../git/commands/merge-base.js';
import {readCommit} from '../../git/objects/cat-file.js';
import type {Repository} from '../../git/repository.js';
import {Failure} from '../../system/failure.js';
import {ifAllowed} from './api.js';
import type {Connected, PostedComment, Pull} from './service.js';

const marker = '<!-- git-ait: who wrote this -->';

/** CI often checks out a merge of the pull request's head, so a parent will do too. */
export async function findPullOf(repository: Repository, {service}: Connected, commit: string): Promise<Pull> {
	const pulls = await service.openPulls();
	const {parents} = await readCommit(repository, commit);
	const exact = pulls.filter(({head}) => head === commit);
	const [pull, ...others] = exact.length > 0 ? exact : pulls.filter(({head}) => head === parents[1]);
	if (!pull || others.length > 0) {
		const amount = pull ? 'Several open pull requests end' : 'No open pull request ends';
		throw new Failure(`${amount} where this range does.`, {hint: 'Push it first, or name one with --pr N.'});
	}

	return service.pull(pull.number);
}

/** A prompt goes out only once the lines that it wrote have. The pull request's code must be fetched. */
export async function requirePublished(repository: Repository, pull: Pull, commit: string): Promise<void> {
	const unpushed = await unpushedCommits(repository, [commit]);
	if (unpushed.size > 0 && !await isAncestor(repository, commit, pull.head.commit)) {
		throw new Failure('Nothing was posted, since this range has commits that are not pushed.');
	}
}

const isCiAccount = (name: string) => name === 'github-actions[bot]' || name === 'gitea-actions';

/** Anyone can copy the marker, and could rewrite their comment after we had. So a stranger's is passed over. */
async function findOurs({forge, service}: Connected, number: number): Promise<PostedComment | undefined> {
	const comments = await service.pullComments(number);
	const marked = comments.filter(({text}) => text.startsWith(marker));
	const user = marked.length > 0 ? await service.userName() : undefined;
	const own = marked.find(({author}) => author.name === user || (user === undefined && isCiAccount(author.name)));
	for (const comment of own ? [] : marked) {
		if (isCiAccount(comment.author.name) || await service.canWrite(forge.slug, comment.author)) {
			return comment;
		}
	}

	return own;
}

export async function postSummary(connected: Connected, number: number, markdown: string) {
	const {service} = connected;
	const text = `${marker}\n\n${markdown}`;
	const earlier = await findOurs(connected, number);
	if (earlier?.text.trim() === text.trim()) {
		return 'unchanged';
	}

	const isUpdated = earlier && await ifAllowed(service.postComment(number, text, earlier.id).then(() => true));
	if (isUpdated) {
		return 'updated';
	}

	await service.postComment(number, text);
	return 'posted';
}
