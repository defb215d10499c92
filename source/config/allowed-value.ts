// The entries of the `redactAllow` setting: what looks like a secret and is none.
import * as v from 'valibot';
import {ifPossible} from '../system/failure.js';
import {texts} from './shapes.js';

const slashForm = /^\/(?<body>.+)\/(?<flags>[imsu]*)$/su;

/**
An exact value, or a pattern if it is written between slashes. Nothing for a pattern that is broken, or that matches
the empty text and so would allow every secret.
*/
export function allowedValue(written: string): string | RegExp | undefined {
	const {body, flags = ''} = slashForm.exec(written.trim())?.groups ?? {};
	if (body === undefined) {
		return written.trim();
	}

	const pattern = ifPossible(() => new RegExp(body, `g${flags}`));
	return pattern && ''.search(pattern) === -1 ? pattern : undefined;
}

const message = String.raw`must be an exact value, or a pattern such as /^demo_\w+$/ that matches some text`;

export const allowedValues = v.pipe(texts, v.checkItems(written => allowedValue(written) !== undefined, message));
