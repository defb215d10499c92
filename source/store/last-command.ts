// A record's command is redacted, and may have come from anyone, so it is never run. What `resume` repeats is this
// private file, which is in no git object. Without it, the agent is resumed with its defaults.
import * as v from 'valibot';
import {statePath, type Repository} from '../git/repository.js';
import {readText} from '../system/files/read.js';
import {remove, writeAtomically} from '../system/files/write.js';
import {parseJson} from '../system/text/json.js';

const lastCommandSchema = v.object({
	agent: v.string(),
	command: v.array(v.string()),
	prompt: v.optional(v.string()),
	checks: v.optional(v.array(v.string())),
});

type LastCommand = v.InferOutput<typeof lastCommandSchema>;

const lastCommandPath = (repository: Repository, id: string) => statePath(repository, 'commands', id);

const readAny = (repository: Repository, id: string) =>
	parseJson(lastCommandSchema, readText(lastCommandPath(repository, id)));

/** A run that is given no checks leaves the earlier ones, for `check` and `land`. */
export function saveLastCommand(repository: Repository, id: string, last: LastCommand): void {
	const checks = last.checks?.length ? last.checks : readAny(repository, id)?.checks;
	writeAtomically(lastCommandPath(repository, id), JSON.stringify({...last, checks}), 0o600);
}

export function readLastCommand(repository: Repository, id: string, agent: string): LastCommand | undefined {
	const last = readAny(repository, id);
	return last?.agent === agent ? last : undefined;
}

export function dropLastCommand(repository: Repository, id: string): void {
	remove(lastCommandPath(repository, id));
}
