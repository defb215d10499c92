// The kinds of text that a schema can name. Any other string is an id, a name or a word of ours: something is run,
// matched or created from it, so it is stored exactly as it is.
import * as v from 'valibot';

/** What a person or an agent wrote, kept only to be read. It is redacted before it is stored. */
export const prose = v.string();

/** A file's name. If it is absolute, the part that would identify this machine is rewritten. */
export const anyPath = v.string();
