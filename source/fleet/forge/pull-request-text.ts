// The Markdown that describes an attempt in its pull request.
import type {Project} from '../../attempts/project.js';
import {summarizeRange} from '../../provenance/range.js';
import {publicSummary} from '../../sharing/public-summary.js';
import type {Attempt} from '../../store/attempt.js';
import type {Forge} from './forge.js';
import {issueName} from './issues.js';
import {inlineCode, rangeMarkdown} from './markdown.js';

/** `range` is what the pull request adds. */
export async function describePullRequest(
	{store}: Project,
	forge: Forge,
	{id, issue, agent, model}: Attempt,
	range: {from: string; to: string},
): Promise<string> {
	const summary = await publicSummary(store, await summarizeRange(store, range));
	const author = inlineCode([agent, model].filter(Boolean).join(', '));
	const closedIssue = issue ? issueName(forge, issue) : undefined;
	const closing = closedIssue === undefined ? [] : [`Closes ${closedIssue}`];
	return [rangeMarkdown(summary), `Attempt \`${id}\`, by ${author}.`, ...closing].join('\n\n');
}
