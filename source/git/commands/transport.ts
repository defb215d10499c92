// Reads from a remote. No fetch here writes a ref: what arrives is checked first.
import {Failure} from '../../system/failure.js';
import {GitError, joinLines, reasonFrom} from '../run.js';
import {progressFlag, transfer, type Connection} from './connection.js';

/** Every ref that the remote has now, with its id. */
export async function listRemoteRefs(connection: Connection): Promise<Map<string, string>> {
	const {exitCode, stdout, stderr} = await transfer(connection, ['ls-remote', '--', connection.remote]);
	if (exitCode !== 0) {
		throw new Failure(`Could not reach the remote: ${reasonFrom(stderr)}`, {
			hint: 'Your history is safe in this clone. Try again when git fetch works.',
		});
	}

	const refs = new Map<string, string>();
	for (const line of stdout.split('\n')) {
		const tab = line.indexOf('\t');
		if (tab !== -1) {
			refs.set(line.slice(tab + 1), line.slice(0, tab));
		}
	}

	return refs;
}

const onlyObjects = [
	'--no-tags',
	'--no-prune',
	'--no-write-fetch-head',
	'--no-recurse-submodules',
	'--no-auto-gc',
	'--no-write-commit-graph',
	'--refmap=',
];

/** Downloads these tips of the remote, and all behind them. */
export async function fetchObjects(connection: Connection, oids: readonly string[]): Promise<void> {
	if (oids.length === 0) {
		return;
	}

	const flags = ['--quiet', progressFlag(connection), ...onlyObjects, '--stdin'];
	const input = joinLines([...new Set(oids)]);
	const {exitCode, stderr} = await transfer(connection, ['fetch', ...flags, '--', connection.remote], input);
	if (exitCode !== 0) {
		throw new GitError('fetch', stderr);
	}
}
