// The comments on lines of an attempt's code: those that people wrote, and the findings of its last review.
import type {CommentOnLine} from './event-data.js';
import type {AitEvent} from './events.js';

export type LineComment = CommentOnLine & {
	id: string;
	/** A person, or the agent that reviewed. */
	author: string | undefined;
	isFinding: boolean;
	/** A run of the attempt was given it. */
	isSent: boolean;
};

type Located = Pick<CommentOnLine, 'path' | 'line' | 'text'>;

/** What follows a path where a reviewer names a line, as in `:12`, `:12-15`, `#L12` or `, line 12`. */
const lineAfterPath = /^`?(?::|#L|,? \(?line )(?<line>[1-9]\d{0,8})(?:[-:]\d+)?[\s)*:`-]*/u;

/** A whole path has no part of a name before it. */
const endsInName = /(?<!^|[\s"'(*[`])$(?<!(?:^|[\s"'(*[`])\.\/)/u;

/** The first line of a changed file that a finding names. If it begins with that place, its text is the rest. */
function locate(finding: string, paths: readonly string[]): Located | undefined {
	const places = paths.flatMap(path => {
		const start = finding.indexOf(path);
		const match = start === -1 ? undefined : lineAfterPath.exec(finding.slice(start + path.length));
		if (!match || endsInName.test(finding.slice(0, start))) {
			return [];
		}

		const rest = finding.slice(start + path.length + match[0].length);
		const text = rest !== '' && !/\w/u.test(finding.slice(0, start)) ? rest : finding;
		return [{start, located: {path, line: Number(match.groups?.line), text}}];
	});
	return places.toSorted((a, b) => a.start - b.start)[0]?.located;
}

function findingsOf(review: AitEvent & {type: 'reviewed'}, events: readonly AitEvent[]): LineComment[] {
	const {head, agent, findings} = review.data;
	const captured = events.findLast(event => event.type === 'captured' && event.data.head === head);
	const paths = captured?.type === 'captured' ? captured.data.files.map(file => file.path) : [];
	return findings.flatMap((finding, index) => {
		const located = locate(finding, paths);
		const comment = {
			id: `${review.id}/${index}`, version: head, author: agent, isFinding: true, isSent: false,
		};
		return located ? [{...comment, ...located}] : [];
	});
}

const isOpenAt = (comment: LineComment, {path, line, isRemoved}: CommentOnLine) =>
	!comment.isSent && comment.path === path && comment.line === line && comment.isRemoved === isRemoved;

/** Oldest first. A review replaces the findings of the one before. */
export function foldComments(events: readonly AitEvent[]): LineComment[] {
	const lastReview = events.findLast(event => event.type === 'reviewed');
	let comments: LineComment[] = [];
	for (const event of events) {
		if (event === lastReview) {
			comments.push(...findingsOf(lastReview, events));
		} else if (event.type === 'comments-sent') {
			const sent = new Set(event.data.comments);
			comments = comments.map(comment => sent.has(comment.id) ? {...comment, isSent: true} : comment);
		} else if (event.type === 'line-commented' && event.data.text === '') {
			comments = comments.filter(comment => !isOpenAt(comment, event.data));
		} else if (event.type === 'line-commented') {
			comments.push({
				...event.data, id: event.id, author: event.author, isFinding: false, isSent: false,
			});
		}
	}

	return comments;
}
