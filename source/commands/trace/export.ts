import {openProject} from '../../attempts/open-project.js';
import {warnOfUnreadable, type Project} from '../../attempts/project.js';
import {authoredCommits, type AuthoredCommit} from '../../provenance/authored-commits.js';
import {gitAiRef} from '../../provenance/git-ai.js';
import {gitAiNote, writeGitAiNotes} from '../../provenance/write-git-ai.js';
import {agentTraceRecord} from '../../report/agent-trace.js';
import type {Output} from '../../report/output.js';
import {usageFailure} from '../../system/failure.js';
import {printable} from '../../system/text/printable.js';
import {count} from '../../system/text/wording.js';
import {defineCommand} from '../command.js';

async function exportToGitAi({repository}: Project, commits: AuthoredCommit[], shouldWrite: boolean, output: Output) {
	if (!shouldWrite) {
		const notes = commits.map(commit => ({commit: commit.oid, note: gitAiNote(commit)}));
		output.result(notes, () => notes.map(({commit, note}) => `commit ${commit}\n${printable(note)}`).join('\n'));
		output.note(`--write would store ${count(notes.length, 'note')}, where a commit has none.`);
		return;
	}

	const written = await writeGitAiNotes(repository, commits);
	const kept = commits.map(({oid}) => oid).filter(oid => !written.includes(oid));
	const aboutKept = kept.length > 0 ? ` ${count(kept.length, 'commit')} had one already.` : '';
	output.result({written, kept}, () => `Wrote ${count(written.length, 'note')} to ${gitAiRef}.${aboutKept}`);
}

export default defineCommand({
	summary: 'Print which lines agents wrote, as Agent Trace records or git-ai notes',
	usage: '[--format agent-trace | --format git-ai [--write]] [RANGE…]',
	description: `
		Prints one record a line for each commit that holds an attempt's lines, oldest first; --json prints them as
		one array. RANGE is as for git log, and HEAD unless given. Records hold intents, and no prompts or code.

		With --format git-ai --write, each such commit gets a note in refs/notes/ai unless it has one, so that
		git-ai's editor plugins show these lines. Nothing is pushed.
	`,
	flags: {write: {description: 'With --format git-ai: store the notes'}},
	operands: {least: 0, most: Number.POSITIVE_INFINITY},
	formats: {'agent-trace': 'jsonl', 'git-ai': 'text'},
	examples: [
		'git ait export --format agent-trace > traces.jsonl',
		'git ait export origin/main..HEAD --json',
		'git ait export --format git-ai --write',
		'git ait export \'HEAD^!\'',
	],
	async run({flags, operands, formatName, output}) {
		if (flags.write && formatName !== 'git-ai') {
			throw usageFailure('--write goes with --format git-ai.');
		}

		const project = await openProject(output.note);
		const range = operands.length > 0 ? operands : ['HEAD'];
		const {commits, unreadable} = await authoredCommits(project.store, range);
		warnOfUnreadable(project, unreadable);
		if (formatName === 'git-ai') {
			await exportToGitAi(project, commits, flags.write, output);
			return 0;
		}

		const records = commits.map(commit => agentTraceRecord(commit));
		output.data(records);
		if (records.length === 0 && output.format !== 'json') {
			output.note('No recorded attempt wrote a line in these commits.');
		}

		return 0;
	},
});
