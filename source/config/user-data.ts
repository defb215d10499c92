import {messageOf} from '../system/failure.js';
import {firstLine, oneLine} from '../system/text/printable.js';
import {refuseFile} from './user-file.js';

export async function parseUserData(file: string, text: string): Promise<unknown> {
	if (text.trim() === '') {
		return {};
	}

	// YAML is a superset of JSON, but would let a `.json` file through that no other tool can read.
	const yaml = file.endsWith('.json') ? undefined : await import('./yaml.js');
	try {
		return yaml ? yaml.parseYaml(file, text) : JSON.parse(text) as unknown;
	} catch (error) {
		const reason = yaml
			? firstLine(messageOf(error).replace(/^YAML Error in .*\n/u, ''))
			: messageOf(error).replace(/at position (\d+).*/u, (_, position: string) => `on line ${text.slice(0, Number(position)).split('\n').length}`);
		throw refuseFile(file, oneLine(reason).slice(0, 200));
	}
}
