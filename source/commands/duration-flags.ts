import {usageFailure} from '../system/failure.js';
import {oneLine} from '../system/text/printable.js';
import {readSpan} from '../system/text/time.js';

/** Milliseconds in a flag's value such as `12h`. A bare number is in days. */
export function parseAge(label: string, text: string): number {
	const age = readSpan(text, 'd');
	if (age === undefined) {
		throw usageFailure(`${label} takes an age such as 12h, 7d or 2w, not "${oneLine(text)}".`);
	}

	return age;
}

/** The longest that Node's timers wait. */
const maxTimeoutMs = (2 ** 31) - 1;

/** Milliseconds in the value of `--timeout`. A bare number is in seconds. */
export function parseTimeout(text: string | undefined): number | undefined {
	if (text === undefined) {
		return undefined;
	}

	const timeoutMs = readSpan(text, 's');
	if (timeoutMs !== undefined && timeoutMs > 0 && timeoutMs <= maxTimeoutMs) {
		return Math.ceil(timeoutMs);
	}

	throw usageFailure(`--timeout takes a time such as 90s, 10m or 2h, of up to 24 days, not "${oneLine(text)}".`);
}
