import {usageFailure} from '../../system/failure.js';
import {oneLine} from '../../system/text.js';

const day = 86_400;

const units: Array<[RegExp, number]> = [
	[/^(?:s|secs?|seconds?)$/u, 1],
	[/^(?:m|mins?|minutes?)$/u, 60],
	[/^(?:h|hours?)$/u, 3600],
	[/^(?:d|days?)?$/u, day],
	[/^(?:w|weeks?)$/u, 7 * day],
	[/^(?:mo|months?)$/u, 30 * day],
	[/^(?:y|years?)$/u, 365 * day],
];

/** Milliseconds in `12h`, `2 weeks` or `2.weeks.ago`. */
export function parseAge(label: string, text: string): number {
	const [, amount, unit = ''] = /^(\d{1,9}(?:\.\d+)?)[ .]?([a-z]*)(?:[ .]ago)?$/u.exec(text.trim().toLowerCase()) ?? [];
	const seconds = units.find(([pattern]) => pattern.test(unit))?.[1];
	if (amount === undefined || seconds === undefined) {
		throw usageFailure(`${label} takes an age such as 12h, 7d or 2w, not "${oneLine(text)}".`);
	}

	return Number(amount) * seconds * 1000;
}
