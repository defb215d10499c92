// Spans and moments of time, as people type them.

const day = 86_400;

const units: Array<[RegExp, number]> = [
	[/^ms$/u, 0.001],
	[/^(?:s|secs?|seconds?)$/u, 1],
	[/^(?:m|mins?|minutes?)$/u, 60],
	[/^(?:h|hours?)$/u, 3600],
	[/^(?:d|days?)$/u, day],
	[/^(?:w|weeks?)$/u, 7 * day],
	[/^(?:mo|months?)$/u, 30 * day],
	[/^(?:y|years?)$/u, 365 * day],
];

/** Milliseconds in `12h`, `2 weeks` or `2.weeks.ago`. A bare number is in `defaultUnit`. */
export function readSpan(text: string, defaultUnit = ''): number | undefined {
	const [, amount, unit = ''] = /^(\d{1,12}(?:\.\d+)?)[ .]?([a-z]*)(?:[ .]ago)?$/u.exec(text.trim().toLowerCase()) ?? [];
	const seconds = units.find(([pattern]) => pattern.test(unit || defaultUnit))?.[1];
	return amount === undefined || seconds === undefined ? undefined : Number(amount) * seconds * 1000;
}

/** From its first millisecond up to, and not including, `to`. A date is a whole day in the local zone. */
export type Moment = {from: number; to: number};

function wholeDay(year: number, month: number, date: number): Moment {
	return {from: new Date(year, month, date).getTime(), to: new Date(year, month, date + 1).getTime()};
}

/** `2026-01-31`, an ISO 8601 time, `today`, `yesterday`, or an age such as `2 weeks ago`. */
export function readMoment(given: string, now = new Date()): Moment | undefined {
	const text = given.trim().toUpperCase();
	const daysAgo = ['TODAY', 'YESTERDAY'].indexOf(text);
	if (daysAgo !== -1) {
		return wholeDay(now.getFullYear(), now.getMonth(), now.getDate() - daysAgo);
	}

	const [, year, month, date, time] = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:?\d\d)?))?$/u.exec(text) ?? [];
	if (year !== undefined && time === undefined) {
		const moment = wholeDay(Number(year), Number(month) - 1, Number(date));
		return new Date(moment.from).getMonth() === Number(month) - 1 ? moment : undefined;
	}

	const from = year === undefined ? now.getTime() - (readSpan(text) ?? Number.NaN) : Date.parse(`${year}-${month}-${date}T${time}`);
	return Number.isNaN(from) ? undefined : {from, to: from + 1};
}
