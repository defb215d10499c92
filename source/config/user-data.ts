// YAML and JSON that people write: settings and task lists.
import {defaultLoadersSync} from 'cosmiconfig';
import {messageOf} from '../system/failure.js';
import {firstLine, oneLine} from '../system/text/printable.js';
import {refuseFile} from './user-file.js';

const maxReasonLength = 200;

const refuseSyntax = (file: string, reason: string) => refuseFile(file, oneLine(reason).slice(0, maxReasonLength));

function parseYaml(file: string, text: string): unknown {
	try {
		return defaultLoadersSync['.yaml'](file, text);
	} catch (error) {
		// Cosmiconfig puts the file's name before the parser's reason, and the parser quotes the file after it.
		throw refuseSyntax(file, firstLine(messageOf(error).replace(/^YAML Error in .*\n/u, '')));
	}
}

function parseJson(file: string, text: string): unknown {
	try {
		return JSON.parse(text);
	} catch (error) {
		const onLine = (_: string, position: string) => `on line ${text.slice(0, Number(position)).split('\n').length}`;
		throw refuseSyntax(file, messageOf(error).replace(/at position (\d+).*/u, onLine));
	}
}

export function parseUserData(file: string, text: string): unknown {
	if (text.trim() === '') {
		return {};
	}

	// YAML is a superset of JSON, but would let a `.json` file through that no other tool can read.
	return file.endsWith('.json') ? parseJson(file, text) : parseYaml(file, text);
}
