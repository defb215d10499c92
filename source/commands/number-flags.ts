import {usageFailure} from '../system/failure.js';
import {oneLine} from '../system/text/printable.js';

/** A flag's value as a whole number, zero or more. */
export function parseWholeNumber(label: string, text: string): number {
	if (!/^\d{1,15}$/u.test(text)) {
		throw usageFailure(`${label} must be a whole number, not "${oneLine(text)}".`);
	}

	return Number(text);
}

export function parseNumberBetween(label: string, text: string, {least, most}: {least: number; most: number}): number {
	const number = parseWholeNumber(label, text);
	if (number < least || number > most) {
		throw usageFailure(`${label} must be from ${least} to ${most}, not ${number}.`);
	}

	return number;
}
