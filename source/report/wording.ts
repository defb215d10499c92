// Short forms of times, sizes and changes, shared by every view.
import type {Attempt} from '../store/attempt.js';
import {count} from '../system/text/wording.js';

export const shortOid = (oid: string) => oid.slice(0, 7);

const spans = [['y', 365 * 86_400], ['mo', 30 * 86_400], ['d', 86_400], ['h', 3600], ['m', 60]] as const;

/** How long ago, in at most four characters: `5s`, `3h`, `11mo`. */
export function age(time: string | undefined, now = Date.now()): string {
	if (time === undefined) {
		return '';
	}

	const seconds = Math.max(0, (now - Date.parse(time)) / 1000);
	const [unit, size] = spans.find(([, size]) => seconds >= size) ?? ['s', 1];
	return `${Math.floor(seconds / size)}${unit}`;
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

	return minutes < 60 ? `${minutes}m ${Math.floor(seconds % 60)}s` : `${Math.floor(minutes / 60)}h ${minutes % 60}m`;
}

/** Local time to the minute. */
export function localTime(time: string): string {
	const date = new Date(time);
	return new Date(date.getTime() - (date.getTimezoneOffset() * 60_000)).toISOString().slice(0, 16).replace('T', ' ');
}

export function byteSize(bytes: number): string {
	const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), 4);
	return `${(bytes / (1024 ** power)).toFixed(power > 1 ? 1 : 0)} ${['B', 'KB', 'MB', 'GB', 'TB'][power]}`;
}

export const fileCount = ({files, omittedFiles = 0}: Pick<Attempt, 'files' | 'omittedFiles'>) => files.length + omittedFiles;

export const lineCounts = ({files}: Pick<Attempt, 'files'>) => ({
	additions: files.reduce((total, file) => total + (file.additions ?? 0), 0),
	deletions: files.reduce((total, file) => total + (file.deletions ?? 0), 0),
});

/** `2 files +12 -3`, or `no changes`. */
export function changeSize(change: Pick<Attempt, 'files' | 'omittedFiles'>): string {
	const {additions, deletions} = lineCounts(change);
	return fileCount(change) === 0 ? 'no changes' : `${count(fileCount(change), 'file')} +${additions} -${deletions}`;
}

/** `12K`, or nothing if they are not known. */
export const totalTokens = ({usage}: Attempt) => usage ? ((usage.inputTokens ?? 0) + (usage.outputTokens ?? 0)).toLocaleString('en-US', {notation: 'compact'}) : '';

export const inThousands = (amount: number) => amount < 1000 ? String(amount) : `${Math.round(amount / 1000)}k`;
