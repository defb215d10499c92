import type {Item} from '../attempts/cleanup/survey.js';
import type {Output} from './output.js';
import {table} from './table.js';
import {byteSize} from './wording.js';

const itemsToRemove = (items: readonly Item[]) => items.filter(item => item.action === 'remove');
const bytesToRemove = (items: readonly Item[]) => itemsToRemove(items).reduce((sum, item) => sum + item.bytes, 0);

export const cleanupJson = (items: readonly Item[], isApplied: boolean) => ({
	applied: isApplied,
	bytes: bytesToRemove(items),
	items: items.map(({kind, action, reason, bytes, attempt, path}) => ({
		kind, action, reason, bytes, attempt: attempt?.id ?? null, path: path ?? null,
	})),
});

function summary(items: readonly Item[], isApplied: boolean): string {
	if (itemsToRemove(items).length === 0) {
		return 'Nothing to clean up.';
	}

	const size = byteSize(bytesToRemove(items));
	return isApplied ? `Removed ${size}.` : `This was a dry run. Add --apply to remove ${size}.`;
}

export function cleanupText(items: readonly Item[], isApplied: boolean, output: Output): string {
	const verbs = isApplied ? {remove: 'removed', keep: 'kept'} : {remove: 'remove', keep: 'keep'};
	const removalsFirst = items.toSorted((a, b) => b.action.localeCompare(a.action));
	const rows = table(removalsFirst, [
		{
			title: 'ACTION',
			text: item => verbs[item.action],
			colour: item => item.action === 'remove' ? 'yellow' : 'dim',
		},
		{title: 'WHAT', text: item => item.kind},
		{title: 'ATTEMPT', text: item => item.attempt?.shortId ?? ''},
		{title: 'SIZE', text: item => byteSize(item.bytes), alignRight: true},
		{title: 'WHY', text: item => item.reason},
	], output);
	return [rows, summary(items, isApplied)].filter(Boolean).join('\n\n');
}
