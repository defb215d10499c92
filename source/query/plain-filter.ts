// The flags that stand for common queries.
import {usageFailure} from '../system/failure.js';
import {nearest} from '../system/text/nearest.js';
import {oneLine} from '../system/text/printable.js';
import {readMoment} from '../system/text/time.js';
import {
	allOf, queryFilter, anyOf, type Filter,
} from './filter.js';
import {pathMatcher} from './paths.js';

/** Each list matches if any of its values does. `files` are from the top of the repository. */
export type PlainFilters = {query: string[]; files: string[]; agent: string[]; status: string[]; intent: string[]; since?: string};

const statuses = ['queued', 'blocked', 'running', 'succeeded', 'failed', 'stopped', 'crashed', 'applied', 'discarded', 'open', 'abandoned', 'superseded'];

const split = (values: readonly string[]) => values.flatMap(value => value.toLowerCase().split(',')).map(value => value.trim());

function statusFilter(values: readonly string[]): Filter {
	const wanted = split(values).map(status => status === 'promoted' ? 'applied' : status);
	const unknown = wanted.find(status => !statuses.includes(status));
	if (unknown !== undefined) {
		const guess = nearest(unknown, statuses);
		throw usageFailure(`There is no status "${oneLine(unknown)}"; ${guess ? `did you mean ${guess}?` : `there are ${statuses.join(', ')}.`}`);
	}

	return {needs: ['status'], matches: ({status = ''}) => wanted.includes(status)};
}

function sinceFilter(text: string): Filter {
	const moment = readMoment(text);
	if (!moment) {
		throw usageFailure(`--since takes a time such as "2 weeks ago" or 2026-01-31, not "${oneLine(text)}".`);
	}

	return {needs: ['startedAt', 'createdAt'], matches: ({startedAt, createdAt = 0}) => (startedAt ?? createdAt) >= moment.from};
}

function filesFilter(globs: readonly string[]): Filter {
	const matches = pathMatcher(globs);
	return {needs: ['filesChanged'], matches: ({filesChanged = []}) => filesChanged.some(file => matches(file))};
}

/** `claude` finds `claude-code`. */
const agentFilter = (names: readonly string[]): Filter =>
	({needs: ['agent'], matches: ({agent = ''}) => names.some(name => `${agent.toLowerCase()}-`.startsWith(`${name}-`))});

const intentFilter = (text: string): Filter =>
	({needs: ['title', 'intentId'], matches: ({title = '', intentId = ''}) => title.toLowerCase().includes(text) || (text.length >= 4 && intentId.endsWith(text))});

export const plainFilter = ({query, files, agent, status, intent, since}: PlainFilters): Filter => allOf([
	...query.map(text => queryFilter(text)),
	...(files.length > 0 ? [filesFilter(files)] : []),
	...(agent.length > 0 ? [agentFilter(split(agent))] : []),
	...(status.length > 0 ? [statusFilter(status)] : []),
	...(intent.length > 0 ? [anyOf(intent.map(text => intentFilter(text.toLowerCase())))] : []),
	...(since === undefined ? [] : [sinceFilter(since)]),
]);
