// What `git ait serve` and `git ait web` keep on disk for an attempt, until they are stopped.
import * as v from 'valibot';
import {statePath, type Repository} from '../git/repository.js';
import {readText} from '../system/files/read.js';
import {writeAtomically} from '../system/files/write.js';
import {isAlive, ownerSchema} from '../system/process/owner.js';
import {parseJson} from '../system/text/json.js';

const serverSchema = v.object({owner: ownerSchema, url: v.optional(v.string())});

/** `url` is there once it has answered. */
export type Server = v.InferOutput<typeof serverSchema>;

export const serversPath = (repository: Repository, ...parts: string[]) => statePath(repository, 'servers', ...parts);

export const browsersPath = (repository: Repository, ...parts: string[]) => statePath(repository, 'browsers', ...parts);

/** The attempt's server, if its process is alive. */
export function readServer(repository: Repository, id: string): Server | undefined {
	const file = serversPath(repository, id, 'server.json');
	const server = parseJson(serverSchema, readText(file));
	return server && isAlive(server.owner, file) ? server : undefined;
}

export function noteServer(repository: Repository, id: string, server: Server): void {
	writeAtomically(serversPath(repository, id, 'server.json'), JSON.stringify(server));
}
