// How a person calls each agent, and where the agent itself keeps its conversations.
import fs from 'node:fs';
import path from 'node:path';

function transcriptsIn(home, folder, pattern) {
	const names = home.has(folder) ? fs.readdirSync(home.path(folder), {recursive: true}) : [];
	return names.filter(name => pattern.test(name)).map(name => path.join(folder, name));
}

const firstLine = (home, file) => JSON.parse(home.read(file).split('\n', 1)[0]);

export const claude = {
	adapter: 'claude-code',
	program: 'claude',
	flags: ['--permission-mode', 'acceptEdits', '--allowedTools', 'Bash'],
	ask: prompt => ['-p', prompt, ...claude.flags],
	askAgain: prompt => ['--continue', '-p', prompt, ...claude.flags],
	conversations: home => transcriptsIn(home, '.claude/projects', /^[^/]+\/[^/]+\.jsonl$/u).map(file => path.basename(file, '.jsonl')),
};

export const codex = {
	adapter: 'codex',
	program: 'codex',
	flags: ['--sandbox', 'workspace-write'],
	ask: prompt => ['exec', ...codex.flags, prompt],
	askAgain: prompt => ['exec', ...codex.flags, 'resume', '--last', prompt],
	conversations: home => transcriptsIn(home, '.codex/sessions', /\.jsonl$/u).map(file => firstLine(home, file).payload.id),
};

export const gemini = {
	adapter: 'gemini',
	program: 'gemini',
	flags: ['--yolo'],
	ask: prompt => ['-p', prompt, ...gemini.flags],
	askAgain: prompt => ['--resume', 'latest', '-p', prompt, ...gemini.flags],
	conversations: home => [...new Set(transcriptsIn(home, '.gemini/tmp', /\/chats\/[^/]+\.jsonl$/u).map(file => firstLine(home, file).sessionId))],
};

export const copilot = {
	adapter: 'copilot',
	program: 'copilot',
	flags: ['--allow-all-tools'],
	ask: prompt => ['-p', prompt, ...copilot.flags],
	askAgain: prompt => ['--continue', '-p', prompt, ...copilot.flags],
	conversations: home => transcriptsIn(home, '.copilot/session-state', /\/events\.jsonl$/u).map(file => path.basename(path.dirname(file))),
};

export const opencode = {
	adapter: 'opencode',
	program: 'opencode',
	flags: [],
	ask: prompt => ['run', prompt],
	askAgain: prompt => ['run', '--continue', prompt],
};
