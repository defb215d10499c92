// CommonMark's parser would bring its tables of HTML entities, which every start would have to read.
// It is asked only where the blocks of a task list are, and a task's text is taken from the file.
export const decodeHTMLStrict = text => text;
