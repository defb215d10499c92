import {createRepository} from './sandbox.js';

/** A repository, its bare `origin`, and a colleague's clone of that. */
export async function createTeam(t, options) {
	const repo = await createRepository(t, options);
	const origin = await repo.withOrigin();
	return {repo, origin, colleague: await repo.colleague()};
}

/** Where the records and notes point. */
export const historyOf = async folder => folder.git('for-each-ref', 'refs/ait/attempts', 'refs/ait/intents', 'refs/ait/memory', 'refs/notes/ait');

export const kindsOf = transfers => transfers.map(({kind}) => kind).toSorted();

/** The content of every object that a ref or reflog holds. */
export const reachable = async folder => folder.sh('git rev-list --all --reflog --objects --no-object-names | git cat-file --batch');

/** Adds lines to the events of any record, with plain git. */
export const addLines = async (folder, ref, lines) => folder.sh(`
	old=$(git rev-parse -q --verify ${ref} || :)
	blob=$({ test -z "$old" || git show $old:events.jsonl; cat; } | git hash-object -w --stdin)
	git update-ref ${ref} $(git commit-tree -m Added \${old:+-p $old} $(printf '100644 blob %s\\tevents.jsonl\\n' $blob | git mktree))
`, {input: `${lines.join('\n')}\n`});
