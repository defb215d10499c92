// Older releases of Codex, such as 0.120, keep a tool call only as the model made it, with the output that it got.
import type {Entry} from '../adapter.js';
import {
	editEntry, patchEdit, toolEntry, wholeFile,
} from '../transcripts/entries.js';
import {listAt, textAt} from '../transcripts/json-fields.js';
import {parseLine} from '../transcripts/json-lines.js';

const shellTools = new Set(['exec_command', 'shell', 'shell_command']);

/** The patch or the command of a call. Nothing for any other tool. */
export function inputOf(call: unknown): string | undefined {
	const name = textAt(call, 'name') ?? '';
	const fields = shellTools.has(name) ? parseLine(textAt(call, 'arguments') ?? '') : undefined;
	const lastWord = textAt(listAt(fields, 'command').at(-1));
	return name === 'apply_patch'
		? textAt(call, 'input')
		: textAt(fields, 'cmd') ?? textAt(fields, 'command') ?? lastWord;
}

function changeOf(section: string) {
	const [heading = '', ...rows] = section.split('\n');
	const [, action, named] = /^(\w+) File: (.+)/u.exec(heading) ?? [];
	const path = /^\*{3} Move to: (.+)/mu.exec(section)?.[1] ?? named;
	if (action === 'Add') {
		const content = rows.filter(row => row.startsWith('+')).map(row => `${row.slice(1)}\n`).join('');
		return {path, edit: wholeFile(undefined, content)};
	}

	const body = rows.filter(row => !row.startsWith('***')).join('\n');
	return action === 'Delete'
		? {path, edit: {form: 'whole' as const, before: undefined, after: null}}
		: {path, edit: patchEdit(body.startsWith('@@') ? body : `@@\n${body}`)};
}

export function entriesOfCall(input: string, output: string): Entry[] {
	const isRefused = /^(?:patch|exec command) rejected|^aborted by user/u.test(output);
	const patch = /\*{3} Begin Patch\n(.*)^\*{3} End Patch/msu.exec(input)?.[1];
	if (patch === undefined) {
		return toolEntry('exec_command', {command: input, setback: isRefused ? 'refused' : undefined});
	}

	const changes = patch.split(/^\*{3} (?=\w+ File: )/mu).slice(1).map(section => changeOf(section));
	const writes = changes.map(({path}) => path);
	return output.includes('Success. Updated the following files')
		? [...toolEntry('apply_patch', {writes}), ...changes.flatMap(({path, edit}) => editEntry(path, edit))]
		: toolEntry('apply_patch', {writes, setback: isRefused ? 'refused' : 'failed'});
}
