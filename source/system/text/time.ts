// Durations and moments of time, as people type them.

const secondsPerDay = 86_400;

const units = [
	{spelling: /^ms$/u, seconds: 0.001},
	{spelling: /^(?:s|secs?|seconds?)$/u, seconds: 1},
	{spelling: /^(?:m|mins?|minutes?)$/u, seconds: 60},
	{spelling: /^(?:h|hours?)$/u, seconds: 3600},
	{spelling: /^(?:d|days?)$/u, seconds: secondsPerDay},
	{spelling: /^(?:w|weeks?)$/u, seconds: 7 * secondsPerDay},
	{spelling: /^(?:mo|months?)$/u, seconds: 30 * secondsPerDay},
	{spelling: /^(?:y|years?)$/u, seconds: 365 * secondsPerDay},
];

const amountAndUnit = /^(\d{1,12}(?:\.\d+)?)[ .]?([a-z]*)(?:[ .]ago)?$/u;
const dateAndTime = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:?\d\d)?))?$/u;

/** Milliseconds in `12h`, `2 weeks` or `2.weeks.ago`. A bare number is in `defaultUnit`. */
export function readSpan(text: string, defaultUnit = ''): number | undefined {
	const [, amount, unit = ''] = amountAndUnit.exec(text.trim().toLowerCase()) ?? [];
	const seconds = units.find(({spelling}) => spelling.test(unit || defaultUnit))?.seconds;
	return amount === undefined || seconds === undefined ? undefined : Number(amount) * seconds * 1000;
}

/** From its first millisecond up to, and not including, `to`. A date is a whole day in the local zone. */
export type Moment = {from: number; to: number};

function wholeDay(year: number, month: number, date: number): Moment {
	return {from: new Date(year, month, date).getTime(), to: new Date(year, month, date + 1).getTime()};
}

const instant = (time: number): Moment | undefined => Number.isNaN(time) ? undefined : {from: time, to: time + 1};

/** `2026-01-31`, an ISO 8601 time, `today`, `yesterday`, or an age such as `2 weeks ago`. */
export function readMoment(given: string, now = new Date()): Moment | undefined {
	const text = given.trim().toUpperCase();
	const daysAgo = ['TODAY', 'YESTERDAY'].indexOf(text);
	if (daysAgo !== -1) {
		return wholeDay(now.getFullYear(), now.getMonth(), now.getDate() - daysAgo);
	}

	const [, year, month, date, time] = dateAndTime.exec(text) ?? [];
	if (year === undefined) {
		const ageMs = readSpan(text);
		return ageMs === undefined ? undefined : instant(now.getTime() - ageMs);
	}

	if (time !== undefined) {
		return instant(Date.parse(`${year}-${month}-${date}T${time}`));
	}

	const monthIndex = Number(month) - 1;
	const day = wholeDay(Number(year), monthIndex, Number(date));
	// Date carries a day that does not exist, such as 30 February, into the next month.
	return new Date(day.from).getMonth() === monthIndex ? day : undefined;
}
