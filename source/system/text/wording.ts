import {oneLine} from './printable.js';

/** Such as `1 file` or `3 files`. */
export const count = (amount: number, noun: string) => `${amount} ${noun}${amount === 1 ? '' : 's'}`;

/** A few names in a row, and how many more there are. */
export function someOf(names: readonly string[], limit = 5): string {
	const shown = names.slice(0, limit).map(name => oneLine(name)).join(', ');
	return names.length > limit ? `${shown} and ${names.length - limit} more` : shown;
}

export const shortOid = (oid: string) => oid.slice(0, 7);

export const dollars = (amount: number | undefined) =>
	amount === undefined ? undefined : `$${amount.toFixed(amount < 0.1 ? 4 : 2)}`;
