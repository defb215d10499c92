import type {Item} from '../attempts/cleanup/survey.js';
import type {Output} from './output.js';
import {table} from './table.js';
import {byteSize} from './wording.js';

const removed = (items: readonly Item[]) => items.filter(item => item.action === 'remove');
const total = (items: readonly Item[]) => removed(items).reduce((sum, item) => sum + item.bytes, 0);

export const cleanupJson = (items: readonly Item[], isApplied: boolean) => ({
	applied: isApplied,
	bytes: total(items),
	items: items.map(({kind, action, reason, bytes, attempt, path}) => ({
		kind, action, reason, bytes, attempt: attempt?.id ?? null, path: path ?? null,
	})),
});

export function cleanupText(items: readonly Item[], isApplied: boolean, output: Output): string {
	const verbs = isApplied ? {remove: 'removed', keep: 'kept'} : {remove: 'remove', keep: 'keep'};
	const rows = table(items.toSorted((a, b) => b.action.localeCompare(a.action)), [
		{title: 'ACTION', text: item => verbs[item.action], colour: item => item.action === 'remove' ? 'yellow' : 'dim'},
		{title: 'WHAT', text: item => item.kind},
		{title: 'ATTEMPT', text: item => item.attempt?.shortId ?? ''},
		{title: 'SIZE', text: item => byteSize(item.bytes), alignRight: true},
		{title: 'WHY', text: item => item.reason},
	], output);
	const size = byteSize(total(items));
	const summary = isApplied ? `Removed ${size}.` : `This was a dry run. Add --apply to remove ${size}.`;
	return [rows, removed(items).length === 0 ? 'Nothing to clean up.' : summary].filter(Boolean).join('\n\n');
}
