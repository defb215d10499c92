// OpenCode has plugins in place of hooks. Ours hands each event to the same script, in the form that other agents use.
import path from 'node:path';
import type {OwnFileHooks} from '../hooks.js';
import {agentFolder} from '../transcripts/locations.js';

const plugin = (commands: string) => `// git ait init --agent-hooks wrote this file, and git ait uninstall removes it.
import {execFile} from 'node:child_process';

const commands = ${commands};

export const GitAit = async ({directory}) => {
	const tell = (moment, {sessionID, tool, callID}, input) => new Promise(resolve => {
		const child = execFile('sh', ['-c', commands[moment]], {timeout: 10000}, (error, output) => resolve(output));
		const event = {session_id: sessionID, cwd: directory, tool_name: tool, tool_use_id: callID, tool_input: input};
		child.stdin.on('error', () => {}).end(JSON.stringify(event));
	}).catch(() => '');
	return {
		async 'chat.message'(event, {message, parts}) {
			const text = await tell('prompt', event);
			if (text && parts.length > 0) {
				const id = parts.at(-1).id + 'ait';
				const {sessionID, id: messageID} = message;
				parts.push({id, sessionID, messageID, type: 'text', synthetic: true, text});
			}
		},
		'tool.execute.before': (event, {args}) => tell('before', event, args),
		'tool.execute.after': event => tell('after', event, event.args),
		event: async ({event}) => event.type === 'session.idle' && tell('stop', event.properties),
	};
};
`;

export const hooks: OwnFileHooks = {
	home: place => path.join(agentFolder(place, 'XDG_CONFIG_HOME', '.config'), 'opencode'),
	file: 'plugins/git-ait.js',
	formatContext: text => text,
	write(commandFor) {
		const commands = (['prompt', 'before', 'after', 'stop'] as const).map(moment =>
			[moment, commandFor(moment)] as const);
		return plugin(JSON.stringify(Object.fromEntries(commands), undefined, '\t'));
	},
};
