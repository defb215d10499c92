// Short forms of times, sizes and changes, shared by every view.
import type {Attempt} from '../store/attempt.js';
import {
	fileCount, hasAllLineCounts, lineCounts, type FileList,
} from '../store/records/file-list.js';
import {count} from '../system/text/wording.js';

const secondsPerDay = 86_400;

const ageUnits = [
	{suffix: 'y', seconds: 365 * secondsPerDay},
	{suffix: 'mo', seconds: 30 * secondsPerDay},
	{suffix: 'd', seconds: secondsPerDay},
	{suffix: 'h', seconds: 3600},
	{suffix: 'm', seconds: 60},
];

/** How long ago, in at most four characters: `5s`, `3h`, `11mo`. */
export function age(time: string | undefined, now = Date.now()): string {
	if (time === undefined) {
		return '';
	}

	const seconds = Math.max(0, (now - Date.parse(time)) / 1000);
	const unit = ageUnits.find(candidate => seconds >= candidate.seconds);
	return unit ? `${Math.floor(seconds / unit.seconds)}${unit.suffix}` : `${Math.floor(seconds)}s`;
}

export function duration({startedAt, endedAt}: Attempt): string | undefined {
	if (startedAt === undefined || endedAt === undefined) {
		return undefined;
	}

	const seconds = Math.max(0, Date.parse(endedAt) - Date.parse(startedAt)) / 1000;
	const minutes = Math.floor(seconds / 60);
	if (minutes === 0) {
		return `${seconds.toFixed(1)}s`;
	}

	if (minutes < 60) {
		return `${minutes}m ${Math.floor(seconds % 60)}s`;
	}

	return `${Math.floor(minutes / 60)}h ${minutes % 60}m`;
}

/** Local time to the minute. */
export function localTime(time: string): string {
	const date = new Date(time);
	// An ISO string is always in UTC, so the date is first shifted by the local offset.
	const shifted = new Date(date.getTime() - (date.getTimezoneOffset() * 60_000));
	return shifted.toISOString().slice(0, 'YYYY-MM-DDThh:mm'.length).replace('T', ' ');
}

const byteUnits = ['B', 'KB', 'MB', 'GB', 'TB'];

export function byteSize(bytes: number): string {
	const powerOf1024 = Math.floor(Math.log2(Math.max(bytes, 1)) / 10);
	const power = Math.min(powerOf1024, byteUnits.length - 1);
	const decimals = power > 1 ? 1 : 0;
	return `${(bytes / (1024 ** power)).toFixed(decimals)} ${byteUnits[power]}`;
}

/** `2 files +12 -3`, or `no changes`. */
export function changeSize(change: FileList): string {
	const {additions, deletions} = lineCounts(change);
	const lines = `${hasAllLineCounts(change) ? '' : 'at least '}+${additions} -${deletions}`;
	return fileCount(change) === 0 ? 'no changes' : `${count(fileCount(change), 'file')} ${lines}`;
}

/** Tokens in and out together, such as `12K`. It is empty if they are not known. */
export function totalTokens({usage}: Attempt): string {
	if (!usage) {
		return '';
	}

	const total = (usage.inputTokens ?? 0) + (usage.outputTokens ?? 0);
	return total.toLocaleString('en-US', {notation: 'compact'});
}

export const inThousands = (amount: number) => amount < 1000 ? String(amount) : `${Math.round(amount / 1000)}k`;
