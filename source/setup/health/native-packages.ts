// The two native addons. Git-ait works without either, a little worse.
import {createRequire} from 'node:module';
import {hasCode, messageOf} from '../../system/failure.js';
import {firstLine} from '../../system/text/printable.js';
import {buildNodegit} from './build-nodegit.js';
import {fine, type Finding} from './finding.js';

const maxReasonLength = 160;

/** Why an optional native package does not load, if it does not. */
export function loadProblem(name: string): string | undefined {
	try {
		createRequire(import.meta.url)(name);
		return undefined;
	} catch (error) {
		return hasCode(error, 'MODULE_NOT_FOUND')
			? 'not installed, or not built'
			: `does not load: ${firstLine(messageOf(error)).slice(0, maxReasonLength)}`;
	}
}

export function checkNodegit(): Finding {
	const summary = loadProblem('nodegit');
	if (summary === undefined) {
		return fine('nodegit', 'loads');
	}

	return {
		check: 'nodegit',
		level: 'note',
		summary,
		cost: 'The browser reads through git, about 10 ms slower for each diff.',
		remedy: ['Optional: git ait doctor --fix, on a terminal, offers to build it.'],
		offer: {
			question: 'Build nodegit now? It is optional, and compiles for about 6 minutes on two cores.',
			accept: buildNodegit,
		},
	};
}

export function checkPty(): Finding {
	const summary = loadProblem('@lydell/node-pty');
	if (summary === undefined) {
		return fine('node-pty', 'loads');
	}

	return {
		check: 'node-pty',
		level: 'warning',
		summary,
		cost: 'Agents run as usual, but what they print on a terminal is not recorded.',
		remedy: ['Install git-ait again, without --omit=optional.'],
	};
}
