// What `push --dry-run` shows of each record. Texts are whole, since the point is to read what would be published.
import type {Preview} from '../sharing/preview.js';
import {shortId} from '../store/refs/names.js';
import {printable} from '../system/text/printable.js';
import {someOf} from '../system/text/wording.js';

const maxFilesShown = 20;
const indent = '    ';

const labels = {
	attempt: {record: 'Attempt', prompt: 'Prompt'},
	intent: {record: 'Intent', prompt: 'Description'},
	memory: {record: 'Note', prompt: 'Text'},
};

const indentLaterLines = (text: string) => printable(text.trim()).replaceAll('\n', `\n${indent}`);

export function previewLines({kind, id, title, prompts, files}: Preview): string[] {
	const {record, prompt} = labels[kind];
	return [
		'',
		`${record} ${shortId(id)}: ${indentLaterLines(title)}`,
		...prompts.map(text => `  ${prompt}: ${indentLaterLines(text)}`),
		...files.length > 0 ? [`  Files: ${someOf(files, maxFilesShown)}`] : [],
	];
}
