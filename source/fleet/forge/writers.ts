// Anyone can comment on a public repository, and an agent does what it reads.
import type {Notify} from '../../attempts/project.js';
import {count, someOf} from '../../system/text/wording.js';
import type {Comment, Service} from './service.js';

export type CommentChoice = {takesAllComments?: boolean};

/** The comments of people who can write to the repository. The user is told of the others. */
export async function fromWriters<Item extends Comment>(
	comments: readonly Item[],
	{service, slug, notify, takesAllComments}: CommentChoice & {service: Service; slug: string; notify: Notify},
): Promise<Item[]> {
	const strangers = new Set<string>();
	const people = new Map(takesAllComments ? [] : comments.map(({author}) => [author.name, author]));
	for (const person of people.values()) {
		if (!await service.canWrite(slug, person)) {
			strangers.add(person.name);
		}
	}

	const taken = comments.filter(({author}) => !strangers.has(author.name));
	if (strangers.size > 0) {
		const what = `${count(comments.length - taken.length, 'comment')} by ${someOf([...strangers])}`;
		notify(`Left out ${what}, not known to have write access. --all-comments takes everyone's.`);
	}

	return taken;
}
