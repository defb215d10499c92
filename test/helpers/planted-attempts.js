import {
	createdLine, eventLine, plantRecord, recordId,
} from './records.js';

/** Plants an attempt of its own intent that is linked to commits, each given as `{commit, lines}`. `events` are pairs of type and data. */
export async function plantLinks(repo, ending, links, {events = [], ...created} = {}) {
	const id = recordId(ending);
	const steps = [['started', {}], ['ended', {status: 'succeeded'}], ...links.map(link => ['linked', {head: link.commit, ...link}]), ...events];
	await plantRecord(repo, id, [createdLine({intent: {id, title: `Intent ${ending}`}, ...created}), ...steps.map(([type, data], index) => eventLine(index + 2, type, data))]);
	return id;
}
