// The flags that stand for common queries.
import {minIdEndingLength} from '../store/refs/names.js';
import {usageFailure} from '../system/failure.js';
import {nearest} from '../system/text/nearest.js';
import {oneLine} from '../system/text/printable.js';
import {readMoment} from '../system/text/time.js';
import {
	allOf, queryFilter, anyOf, type Filter,
} from './filter.js';
import {pathMatcher} from './paths.js';

/** An attempt must match every query, and one value of each other list that is not empty. */
type FilterFlags = {
	query: string[];
	/** Globs, from the top of the repository. */
	files: string[];
	agent: string[];
	status: string[];
	intent: string[];
	since?: string;
};

const statuses = [
	'queued',
	'blocked',
	'running',
	'succeeded',
	'failed',
	'stopped',
	'crashed',
	'applied',
	'discarded',
	'open',
	'abandoned',
	'superseded',
];

/** In lower case. */
function splitAtCommas(values: readonly string[]): string[] {
	return values.flatMap(value => value.toLowerCase().split(',')).map(value => value.trim());
}

function statusFilter(values: readonly string[]): Filter {
	const wanted = splitAtCommas(values).map(status => status === 'promoted' ? 'applied' : status);
	const unknown = wanted.find(status => !statuses.includes(status));
	if (unknown !== undefined) {
		const guess = nearest(unknown, statuses);
		const advice = guess ? `did you mean ${guess}?` : `there are ${statuses.join(', ')}.`;
		throw usageFailure(`There is no status "${oneLine(unknown)}"; ${advice}`);
	}

	return {needs: ['status'], matches: ({status = ''}) => wanted.includes(status)};
}

function sinceFilter(text: string): Filter {
	const moment = readMoment(text);
	if (!moment) {
		throw usageFailure(`--since takes a time such as "2 weeks ago" or 2026-01-31, not "${oneLine(text)}".`);
	}

	return {
		needs: ['startedAt', 'createdAt'],
		matches: ({startedAt, createdAt = 0}) => (startedAt ?? createdAt) >= moment.from,
	};
}

function filesFilter(globs: readonly string[]): Filter {
	const matches = pathMatcher(globs);
	return {needs: ['filesChanged'], matches: ({filesChanged = []}) => filesChanged.some(file => matches(file))};
}

/** `claude` finds `claude-code`. */
function agentFilter(values: readonly string[]): Filter {
	const names = splitAtCommas(values);
	return {
		needs: ['agent'],
		matches: ({agent = ''}) => names.some(name => `${agent.toLowerCase()}-`.startsWith(`${name}-`)),
	};
}

/** The text is part of the intent's title, or the end of its id. */
function intentFilter(value: string): Filter {
	const text = value.toLowerCase();
	const mayBeId = text.length >= minIdEndingLength;
	return {
		needs: ['title', 'intentId'],
		matches({title = '', intentId = ''}) {
			return title.toLowerCase().includes(text) || (mayBeId && intentId.endsWith(text));
		},
	};
}

export function plainFilter({query, files, agent, status, intent, since}: FilterFlags): Filter {
	const filters = query.map(text => queryFilter(text));
	if (files.length > 0) {
		filters.push(filesFilter(files));
	}

	if (agent.length > 0) {
		filters.push(agentFilter(agent));
	}

	if (status.length > 0) {
		filters.push(statusFilter(status));
	}

	if (intent.length > 0) {
		filters.push(anyOf(intent.map(text => intentFilter(text))));
	}

	if (since !== undefined) {
		filters.push(sinceFilter(since));
	}

	return allOf(filters);
}
