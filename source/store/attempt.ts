import path from 'node:path';
import {statePath, type Repository} from '../git/repository.js';
import {isAlive} from '../system/owner.js';
import {foldEvents, type AttemptState} from './fold.js';
import type {StoredRecord} from './record.js';
import {shortId} from './ref-names.js';

/** An attempt as this clone sees it: the shared record, and its own facts. */
export type Attempt = AttemptState & StoredRecord & {
	shortId: string;
	/** The absolute path of its workspace, until that is released. */
	workspace: string | undefined;
	/** Its command is running on this machine now. */
	isLive: boolean;
};

/** Where a running attempt keeps its heartbeat and unredacted output. */
export const livePath = (repository: Repository, id: string, ...parts: string[]) => statePath(repository, 'live', id, ...parts);

export function toAttempt(repository: Repository, record: StoredRecord): Attempt {
	const state = foldEvents(record.events);
	const {owner, workspace, progress} = record.facts;
	const isLive = owner !== undefined && isAlive(owner, livePath(repository, record.id));
	// Only the clone that ran the command can tell that it died.
	const outcome = state.outcome === 'running' && owner && !isLive ? 'crashed' : state.outcome;
	return {
		...state,
		...progress,
		...record,
		outcome,
		status: state.status === 'running' ? outcome : state.status,
		shortId: shortId(record.id),
		workspace: workspace && path.resolve(repository.mainRoot, workspace.path),
		isLive,
	};
}

export const isDecided = ({status}: Attempt) => status === 'applied' || status === 'discarded';

export const hasChanges = ({head, base}: Attempt) => head !== undefined && head !== base;
