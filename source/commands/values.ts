import {usageFailure} from '../system/failure.js';
import {oneLine} from '../system/text/printable.js';

/** A flag's value as a whole number, zero or more. */
export function wholeNumber(label: string, text: string): number {
	if (!/^\d{1,15}$/u.test(text)) {
		throw usageFailure(`${label} must be a whole number, not "${oneLine(text)}".`);
	}

	return Number(text);
}

/** What a command does for the word that follows its name. */
export function pickAction<Action>(command: string, actions: Record<string, Action>, name: string): Action {
	if (!Object.hasOwn(actions, name)) {
		const names = Object.keys(actions);
		throw usageFailure(`git ait ${command} takes ${names.slice(0, -1).join(', ')} or ${names.at(-1)}, not "${oneLine(name)}".`);
	}

	return actions[name]!;
}

/** A flag's value as a whole number within bounds. */
export function numberBetween(label: string, text: string, [least, most]: [number, number]): number {
	const number = wholeNumber(label, text);
	if (number < least || number > most) {
		throw usageFailure(`${label} must be from ${least} to ${most}, not ${number}.`);
	}

	return number;
}
