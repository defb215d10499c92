// Every line in these stories says who wrote it, so that each can be checked.
import {createRepository} from './sandbox.js';

export const block = (author, name, amount = 4) => Array.from({length: amount}, (_, index) => `${author} wrote ${name} ${index + 1}\n`).join('');

/** A repository with hooks, and a function that makes an attempt whose lines begin with its title. */
export async function createStory(t, {hooks = true} = {}) {
	const repo = await createRepository(t, {files: {a: block('person', 'a', 12), b: block('person', 'b', 12)}});
	await repo.withOrigin();
	if (hooks) {
		await repo.json('init');
	}

	const attempt = async (title, script) => repo.run(`add() { for n in 1 2 3 4; do echo "${title} wrote $2 $n"; done >>$1; git add $1; git commit -qm "Add $2"; }; ${script}`, '--intent', title);
	return {repo, attempt};
}

/** The lines of HEAD whose owner is not the one that they name. It fails if no line has an owner at all. */
export async function wrongLines(repo, titles) {
	const [names, attempts] = await Promise.all([repo.git('ls-files'), repo.json('list')]);
	const blames = await Promise.all(names.split('\n').map(async file => repo.json('blame', file)));
	const lines = blames.flat().map(({text, attempt}) => ({text, owner: attempts.find(({id}) => id === attempt)?.intent.title ?? 'person'}));
	const absent = titles.filter(title => !lines.some(({owner}) => owner === title)).map(title => `no line of ${title}`);
	return [...absent, ...lines.filter(({text, owner}) => !text.includes(`${owner} wrote`)).map(({text, owner}) => `${text}: ${owner}`)];
}

export const noted = async (repo, commit = 'HEAD') => {
	const note = await repo.git('log', '-1', '--notes=ait', '--format=%N', commit);
	return note.split('\n').filter(Boolean).map(line => line.split(' ').at(-1)).toSorted();
};
