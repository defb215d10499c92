import type {Attempt} from '../../store/attempt.js';
import {span} from '../line.js';
import {message, lazyLines, type Document} from './document.js';

export function outputDocument(text: string | undefined, {isLive}: Attempt): Document {
	if (text === undefined) {
		return message('The output is only in the clone that ran this attempt.');
	}

	if (text === '') {
		return message(isLive ? 'Nothing printed yet.' : 'It printed nothing.');
	}

	return {lines: lazyLines(text.replace(/\n$/u, '').split('\n'), line => [span(line)])};
}
