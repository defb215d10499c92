// What one of Claude Code's tool calls did.
import type {Entry, FileEdit, Setback} from '../adapter.js';
import {
	editEntry, patchEdit, replacement, toolEntry, wholeFile,
} from '../transcripts/entries.js';
import {
	contentAt, countAt, listAt, textAt, textParts, textsAt, valueAt,
} from '../transcripts/json-fields.js';

/** The `tool_result` block, and the line that holds it. */
type Outcome = {result: unknown; line: unknown};

const fileTools = new Set(['Write', 'Edit', 'MultiEdit', 'NotebookEdit']);
const shellTools = new Set(['Bash', 'PowerShell', 'Monitor']);

/** A command that ran and exited with an error is no setback: it may have done a lot. */
function setbackOf(name: string, {result, line}: Outcome): Setback | undefined {
	if (valueAt(result, 'is_error') !== true) {
		return undefined;
	}

	const [text = ''] = textParts(valueAt(result, 'content'));
	const decision = textAt(line, 'permissionDecision', 'decision') ?? 'accept';
	if (decision !== 'accept' || valueAt(line, 'toolDenialKind') !== undefined) {
		return 'refused';
	}

	if (text.startsWith('Exit code')) {
		return undefined;
	}

	if (/permission|denied|approval|rejected|doesn't want/iu.test(text)) {
		return 'refused';
	}

	return fileTools.has(name) && !text.startsWith('<tool_use_error>') ? 'refused' : 'failed';
}

/** This patch has spaces in place of tabs, so the whole texts are preferred. */
function patchOf(details: unknown): FileEdit | undefined {
	const hunks = listAt(details, 'structuredPatch').map(hunk =>
		[`@@ -${countAt(hunk, 'oldStart')} +${countAt(hunk, 'newStart')} @@`, ...textsAt(hunk, 'lines')].join('\n'));
	return patchEdit(hunks.join('\n'));
}

function replacementsIn(input: unknown): FileEdit[] {
	const edits = valueAt(input, 'edits') === undefined ? [input] : listAt(input, 'edits');
	return edits.flatMap(edit =>
		replacement(contentAt(edit, 'old_string'), contentAt(edit, 'new_string'), valueAt(edit, 'replace_all')) ?? []);
}

/** Nothing, if one of them does not fit. */
function replaceIn(text: string | undefined, edits: readonly FileEdit[]): string | undefined {
	for (const edit of edits) {
		if (edit.form !== 'replace' || !text?.includes(edit.from)) {
			return undefined;
		}

		text = edit.isEverywhere ? text.replaceAll(edit.from, () => edit.to) : text.replace(edit.from, () => edit.to);
	}

	return edits.length > 0 ? text : undefined;
}

/** A subagent's results have no details. And once the user has changed an edit, only the input is the agent's. */
function editsOf(input: unknown, line: unknown): FileEdit[] {
	const details = valueAt(line, 'toolUseResult');
	const original = contentAt(details, 'originalFile');
	const isNew = (textAt(details, 'type') ?? textAt(line, 'toolResultWriteKind')) === 'create';
	const replacements = replacementsIn(input);
	const after = contentAt(input, 'content') ?? replaceIn(original, replacements);
	const whole = wholeFile(isNew ? null : original, after);
	if (whole && (isNew || original !== undefined)) {
		return [whole];
	}

	const best = (valueAt(details, 'userModified') === true ? undefined : patchOf(details)) ?? whole;
	return best ? [best] : replacements;
}

/** Without an outcome, the call was cut off. */
export function entriesOfCall(call: unknown, outcome?: Outcome): Entry[] {
	const name = textAt(call, 'name');
	if (name === undefined) {
		return [];
	}

	const input = valueAt(call, 'input');
	const file = textAt(input, 'file_path') ?? textAt(input, 'notebook_path');
	const setback = outcome && setbackOf(name, outcome);
	const edits = outcome && !setback && fileTools.has(name) ? editsOf(input, outcome.line) : [];
	return [
		...toolEntry(name, {
			reads: name === 'Read' ? [file] : [],
			writes: fileTools.has(name) ? [file] : [],
			command: shellTools.has(name) ? textAt(input, 'command') : undefined,
			setback,
		}),
		...edits.flatMap(edit => editEntry(file, edit)),
	];
}
