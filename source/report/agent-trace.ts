// Agent Trace 0.1.0, the open format at https://github.com/cursor/agent-trace.
import {createHash} from 'node:crypto';
import packageJson from '../../package.json' with {type: 'json'};
import type {AuthoredCommit} from '../provenance/authored-commits.js';
import type {Attempt} from '../store/attempt.js';

const providers: Array<[RegExp, string]> = [[/^claude-/u, 'anthropic'], [/^(?:gpt-|codex-|o\d)/u, 'openai'], [/^gemini-/u, 'google']];

/** `provider/model`, where the model's name tells the provider. */
function modelId(model: string): string {
	const provider = model.includes('/') ? undefined : providers.find(([pattern]) => pattern.test(model))?.[1];
	return (provider ? `${provider}/${model}` : model).slice(0, 250).toWellFormed();
}

/** A plain command may be an agent or a formatter. */
const contributor = ({agent, model}: Attempt) => ({type: agent === 'shell' && !model ? 'unknown' : 'ai', ...(model && {model_id: modelId(model)})});

const urlNamespace = '6ba7b8119dad11d180b400c04fd430c8';

/** A version 5 UUID, so that every export in every clone gives a commit's record the same id. */
function recordId(commit: string): string {
	const bytes = createHash('sha1').update(urlNamespace, 'hex').update(`git-ait:commit/${commit}`).digest();
	bytes[6] = 0x50 + (bytes[6]! % 0x10);
	bytes[8] = 0x80 + (bytes[8]! % 0x40);
	return bytes.toString('hex', 0, 16).replace(/^(.{8})(.{4})(.{4})(.{4})/u, '$1-$2-$3-$4-');
}

const attemptUrl = ({id}: Attempt) => `git-ait:attempt/${id}`;

export function agentTraceRecord({oid: commit, time, owners}: AuthoredCommit) {
	const paths = [...new Set(owners.flatMap(({files}) => [...files.keys()]))].toSorted();
	return {
		version: '0.1.0',
		id: recordId(commit),
		timestamp: time,
		vcs: {type: 'git', revision: commit},
		tool: {name: 'git-ait', version: packageJson.version},
		files: paths.map(path => ({
			path,
			conversations: owners.filter(({files}) => files.has(path)).map(({attempt, files}) => ({
				url: attemptUrl(attempt),
				contributor: contributor(attempt),
				ranges: files.get(path)!.map(([start, end]) => ({start_line: start, end_line: end})),
			})),
		})),
		metadata: {
			'com.npmjs.git-ait': {
				attempts: owners.map(({attempt}) => ({
					id: attempt.id, url: attemptUrl(attempt), agent: attempt.agent, intent: attempt.intent,
				})),
			},
		},
	};
}
