// Whatever is put into the `html` template is escaped, unless it came from that template itself.
import {printable} from '../../system/text/printable.js';

export class Markup {
	constructor(readonly text: string) {}
}

type Part = Markup | string | number | false | undefined | readonly Part[];

function escapeHtml(text: string): string {
	return printable(text).replaceAll(/[&<>"']/gu, character => `&#${character.codePointAt(0)};`);
}

function render(part: Part): string {
	if (part === false || part === undefined) {
		return '';
	}

	if (typeof part === 'string' || typeof part === 'number') {
		return escapeHtml(String(part));
	}

	return part instanceof Markup ? part.text : part.map(item => render(item)).join('');
}

export function html(literals: TemplateStringsArray, ...parts: Part[]): Markup {
	const pieces = literals.map((literal, index) => literal + render(parts[index]));
	return new Markup(pieces.join(''));
}
