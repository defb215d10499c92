// Whatever is put into the `html` template is escaped, unless it came from that template itself.
import {printable} from '../../system/text/printable.js';

export class Markup {
	constructor(readonly text: string) {}
}

type Part = Markup | string | number | false | undefined | readonly Part[];

function spell(part: Part): string {
	if (typeof part === 'object') {
		return part instanceof Markup ? part.text : part.map(item => spell(item)).join('');
	}

	return part === false || part === undefined ? '' : printable(String(part)).replaceAll(/[&<>"']/gu, character => `&#${character.codePointAt(0)};`);
}

export const html = (pieces: TemplateStringsArray, ...parts: Part[]) => new Markup(pieces.map((piece, index) => piece + spell(parts[index])).join(''));
