// What recording in the checkout costs, and how many owners it misses.
import fs from 'node:fs';
import {Conversation, promptsOf} from '../helpers/conversation.js';
import {playInterleaving} from '../helpers/interleaving.js';
import {bareNode, report, reportInN} from './machine.js';
import {manyFiles, measureCommit} from './runs.js';

const hour = 3_600_000;

function measureAgentHooks(machine) {
	machine.enter('hooked', manyFiles);
	machine.sh('mkdir -p ~/.claude; git ait init --agent-hooks; sleep 1; git status; echo changed >>a');
	const {folder} = machine;
	const {hooks} = JSON.parse(folder.read('../home/.claude/settings.json'));
	function callsOf(tool, input) {
		const payload = {
			session_id: 'bench', cwd: folder.root, tool_name: tool, tool_input: input,
		};
		folder.write({[`../${tool}.json`]: JSON.stringify(payload)});
		return ['PreToolUse', 'PostToolUse'].map(event => ['sh', '-c', `exec <../${tool}.json; ${hooks[event][0].hooks[0].command}`]);
	}

	const [n, status, beforeEdit, afterEdit, beforeCommand] = machine.time([bareNode, ['git', 'status'], ...callsOf('Edit', {file_path: folder.path('a')}), ...callsOf('Bash', {command: 'make'})]);
	report('agent hooks, both sides of a file edit', (beforeEdit + afterEdit) / n, 'N', {target: 1, detail: `${(beforeEdit + afterEdit).toFixed(0)} ms`});
	report('agent hooks, one side of a shell command', beforeCommand / status, '× git status', {detail: `${beforeCommand.toFixed(0)} against ${status.toFixed(0)} ms`});
}

/** Every third commit or so is a conversation's, whose transcript is mostly what its tools printed. */
async function plantPast({folder}) {
	let time = Date.now() - (1100 * hour);
	const commits = [];
	for (let number = 1; number <= 1000; number++) {
		time += hour;
		const file = `src/module${number % 100}.js`;
		const lines = Array.from({length: 12}, (_, line) => `export const value${number}x${line} = compute("key ${number}", ${line});\n`).join('');
		if (number % 10 < 3) {
			const now = time;
			const agent = new Conversation(folder, {clock: () => now});
			await agent.prompt(`Task ${number}`);
			for (let call = 0; call < 58; call++) {
				await agent.call('Read', {file_path: folder.path(file)}, () => ({content: 'A line that a tool printed.\n'.repeat(680)}));
			}

			await agent.write(file, (folder.has(file) ? folder.read(file) : '') + lines);
			agent.answer();
			fs.utimesSync(agent.file, new Date(now), new Date(now));
		} else {
			folder.write({[file]: lines}, {flag: 'a'});
		}

		const content = folder.read(file);
		commits.push(`commit refs/heads/past\ncommitter Tester <tester@example.com> ${Math.floor(time / 1000) + 600} +0000\ndata 5\nWork\nM 644 inline ${file}\ndata ${content.length}\n${content}\n`);
	}

	await folder.sh('git fast-import --quiet; git checkout -qf past; git branch -qD main; rm -r .git/logs', {input: commits.join('')});
}

async function measureImport(machine) {
	machine.enter('past');
	await plantPast(machine);
	machine.sh('echo b >b; git add b; git commit -qm Mine; git ait init');
	const start = performance.now();
	const peak = machine.peak('git ait import claude-code');
	const seconds = (performance.now() - start) / 1000;
	const prompts = await promptsOf(machine.folder, 'src/module1.js');
	const detail = `${machine.sh('du -sm ~/.claude/projects | cut -f1')} MB, ${prompts.filter(Boolean).length} of a file's ${prompts.length} lines found`;
	report('import, 300 conversations, 1,000 commits', seconds, 's', {target: 60, detail});
	report('peak memory of that', peak, 'MB', {target: 300});
	reportInN(machine, 'list after that, with nothing new', ['git', 'ait', 'list']);
	measureCommit(machine, 'git commit with hooks after that', 1.2);
}

export async function measureInPlace(machine) {
	measureAgentHooks(machine);
	machine.sh('git ait uninstall');
	await measureImport(machine);
}

export async function measureOwners(machine) {
	const plays = [];
	// The tests' seeds are lower.
	for (let seed = 101; seed <= 160; seed++) {
		machine.enter(`owners${seed}`);
		machine.sh('git ait init');
		plays.push(await playInterleaving(machine.folder, seed));
	}

	const total = plays.reduce((sum, {agentLines}) => sum + agentLines, 0);
	const [wrong, missed] = ['wrong', 'missed'].map(kind => plays.flatMap(play => play[kind]));
	report('lines given to a wrong prompt', wrong.length, 'lines', {target: 0});
	report('agents\' lines with no owner', 100 * missed.length / total, '%', {target: 1, detail: `${missed.length} of ${total}`});
}
