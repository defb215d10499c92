// Agent Trace 0.1.0, the open format at https://github.com/cursor/agent-trace.
import {createHash} from 'node:crypto';
import packageJson from '../../package.json' with {type: 'json'};
import type {AuthoredCommit} from '../provenance/authored-commits.js';
import type {Attempt} from '../store/attempt.js';

const providers = [
	{name: 'anthropic', models: /^claude-/u},
	{name: 'openai', models: /^(?:gpt-|codex-|o\d)/u},
	{name: 'google', models: /^gemini-/u},
];

const maxModelIdLength = 250;

/** `provider/model`, where the model's name tells the provider. */
function modelId(model: string): string {
	const provider = model.includes('/') ? undefined : providers.find(({models}) => models.test(model));
	const id = provider ? `${provider.name}/${model}` : model;
	return id.slice(0, maxModelIdLength).toWellFormed();
}

function contributor({agent, model}: Attempt) {
	// A plain command may be an agent or a formatter, and nothing tells which.
	const type = agent === 'shell' && !model ? 'unknown' : 'ai';
	return {type, ...(model && {model_id: modelId(model)})};
}

const urlNamespace = '6ba7b8119dad11d180b400c04fd430c8';
const versionOffset = 6;
const variantOffset = 8;

/** A version 5 UUID, so that every export in every clone gives a commit's record the same id. */
function recordId(commit: string): string {
	const bytes = createHash('sha1').update(urlNamespace, 'hex').update(`git-ait:commit/${commit}`).digest();
	// A UUID keeps its version and its variant in the high bits of these two bytes.
	bytes[versionOffset] = 0x50 + (bytes.readUInt8(versionOffset) % 0x10);
	bytes[variantOffset] = 0x80 + (bytes.readUInt8(variantOffset) % 0x40);
	return bytes.toString('hex', 0, 16).replace(/^(.{8})(.{4})(.{4})(.{4})/u, '$1-$2-$3-$4-');
}

const attemptUrl = ({id}: Attempt) => `git-ait:attempt/${id}`;

/** A private conversation is named by its first prompt, which may have written none of the lines. */
const intentOf = ({intent, agent, facts}: Attempt) =>
	facts.isPrivate && facts.inPlace ? {id: intent.id, title: `A conversation with ${agent}`} : intent;

/** One entry for each attempt that wrote lines of the file. */
function conversationsFor(path: string, owners: AuthoredCommit['owners']) {
	return owners.flatMap(({attempt, files}) => {
		const ranges = files.get(path);
		if (!ranges) {
			return [];
		}

		return [{
			url: attemptUrl(attempt),
			contributor: contributor(attempt),
			ranges: ranges.map(([start, end]) => ({start_line: start, end_line: end})),
		}];
	});
}

export function agentTraceRecord({oid: commit, time, owners}: AuthoredCommit) {
	const paths = [...new Set(owners.flatMap(({files}) => [...files.keys()]))].toSorted();
	return {
		version: '0.1.0',
		id: recordId(commit),
		timestamp: time,
		vcs: {type: 'git', revision: commit},
		tool: {name: 'git-ait', version: packageJson.version},
		files: paths.map(path => ({path, conversations: conversationsFor(path, owners)})),
		metadata: {
			'com.npmjs.git-ait': {
				attempts: owners.map(({attempt}) => ({
					id: attempt.id, url: attemptUrl(attempt), agent: attempt.agent, intent: intentOf(attempt),
				})),
			},
		},
	};
}
