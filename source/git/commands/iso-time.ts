const startOfYear10000Seconds = 253_402_300_800;

/** A commit's time in ISO 8601, from git's seconds since 1970 and its zone, such as `+0530`. */
export function isoTime(seconds = '', zone = ''): string {
	const [, sign = '+', hours = '00', minutes = '00'] = /^([+-])([01]\d)([0-5]\d)$/u.exec(zone) ?? [];
	const offsetSeconds = (Number(hours) * 3600) + (Number(minutes) * 60);
	const localSeconds = Number(seconds) + (sign === '-' ? -offsetSeconds : offsetSeconds);
	// A commit may claim any date, and Date takes only some.
	const date = new Date(Math.abs(localSeconds) < startOfYear10000Seconds ? localSeconds * 1000 : 0);
	const dateAndTime = date.toISOString().slice(0, 'YYYY-MM-DDTHH:MM:SS'.length);
	return `${dateAndTime}${sign}${hours}:${minutes}`;
}
