// Puts our hooks in the text of an agent's settings, and takes them out. All else in it stays, comments and layout too.
import {
	applyEdits, modify, parse, type JSONPath, type ParseError,
} from 'jsonc-parser/lib/esm/main.js';
import type {MergedHooks, Moment} from '../../agents/hooks.js';
import {
	fieldsAt, listAt, textAt, valueAt,
} from '../../agents/transcripts/json-fields.js';

export const scriptName = 'agent-hook.sh';

const isOurs = (hook: unknown) => textAt(hook, 'command')?.includes(`/ait/${scriptName}`) === true;

function read(text: string): unknown {
	const errors: ParseError[] = [];
	const settings: unknown = parse(text.replace(/^\uFEFF/u, ' '), errors, {allowTrailingComma: true});
	const isTable = (value: unknown) => typeof value === 'object' && value !== null && !Array.isArray(value);
	if (errors.length > 0 || !isTable(settings) || !isTable(valueAt(settings, 'hooks') ?? {})) {
		throw new Error('it is not valid JSON, or its "hooks" is not an object');
	}

	return settings;
}

function edit(text: string, path: JSONPath, value: unknown, isArrayInsertion = false): string {
	const indentation = /^[ \t]+(?=")/mu.exec(text)?.[0] ?? '  ';
	const formattingOptions = {insertSpaces: !indentation.startsWith('\t'), tabSize: indentation.length};
	return applyEdits(text, modify(text, path, value, {formattingOptions, isArrayInsertion}));
}

type OurHook = {event: string; group: number; index: number; command: string | undefined};

export function findOurHooks(text: string): OurHook[] {
	return fieldsAt(read(text), 'hooks').flatMap(([event, groups]) => listAt(groups).flatMap((entry, group) =>
		listAt(entry, 'hooks').flatMap((hook, index) => isOurs(hook)
			? [{
				event, group, index, command: textAt(hook, 'command'),
			}]
			: [])));
}

/** Ours go last in each list, since Codex knows the hooks that the user has approved by their places. */
export function withOurHooks(
	text: string,
	{events, timeout}: MergedHooks,
	commandFor: (moment: Moment) => string,
): string {
	for (const [event, moment] of Object.entries(events)) {
		const command = commandFor(moment);
		const found = findOurHooks(text).find(hook => hook.event === event);
		const groups = valueAt(read(text), 'hooks', event);
		const group = {hooks: [{type: 'command', command, timeout}]};
		if (found) {
			const path = ['hooks', event, found.group, 'hooks', found.index, 'command'];
			text = found.command === command ? text : edit(text, path, command);
		} else if (Array.isArray(groups)) {
			text = edit(text, ['hooks', event, groups.length], group, true);
		} else if (groups === undefined) {
			text = edit(text, ['hooks', event], [group]);
		} else {
			throw new Error(`its "hooks.${event}" is not a list`);
		}
	}

	return text;
}

/** A list or a table that held nothing but ours goes too. */
export function withoutOurHooks(text: string): string {
	for (const {event, group, index} of findOurHooks(text).toReversed()) {
		const settings = read(text);
		const groups = listAt(settings, 'hooks', event);
		const sizes = [fieldsAt(settings, 'hooks').length, groups.length, listAt(groups[group], 'hooks').length];
		const paths = [['hooks'], ['hooks', event], ['hooks', event, group], ['hooks', event, group, 'hooks', index]];
		text = edit(text, paths[sizes.findLastIndex(size => size > 1) + 1] ?? [], undefined);
	}

	return text;
}
