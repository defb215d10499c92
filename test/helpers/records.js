// Records written with plain git, as a stranger or another version might write them.
export const oid = digit => digit.repeat(40);

export const recordId = ending => `01k${ending.padStart(23, '0')}`;

export const eventLine = (clock, type, data, fields) => JSON.stringify({
	v: 1, id: `event-${clock}`, clock, type, time: '2025-01-02T03:04:05.000Z', author: null, data, ...fields,
});

export const createdLine = (data, fields) => eventLine(1, 'created', {
	intent: {id: recordId('1'), title: 'Planted'}, agent: 'shell', command: ['true'], base: oid('a'), ...data,
}, fields);

/** Points an attempt's shared ref at a new commit that holds these files, or these lines as its events. */
export async function plantRecord(repo, id, content, parent) {
	const files = Array.isArray(content) ? {'events.jsonl': `${content.join('\n')}\n`} : content;
	const entries = await Promise.all(Object.entries(files).map(async ([name, input]) =>
		`100644 blob ${await repo.must('git', ['hash-object', '-w', '--stdin'], {input})}\t${name}\n`));
	await repo.sh(`git update-ref refs/ait/attempts/${id} $(git commit-tree -m Planted ${parent ? `-p ${parent}` : ''} $(git mktree))`, {input: entries.join('')});
}

export async function readEventLines(repo, id) {
	const text = await repo.git('show', `refs/ait/attempts/${id}:events.jsonl`);
	return text.split('\n');
}
