import type {Line} from '../line.js';

/** Colours consecutive lines of a file. It is passed in, so that the grammars are loaded only when code is shown. */
export type Painter = (file: string, texts: readonly string[]) => Line[];

const blockSize = 60;

/** Colours a long text a block at a time, as it comes into view. Returns a way to get each line by its index. */
export function paintLazily(file: string, texts: readonly string[], paint: Painter): (index: number) => Line {
	const blocks = new Map<number, Line[]>();
	return index => {
		const start = index - (index % blockSize);
		const block = blocks.get(start) ?? paint(file, texts.slice(start, start + blockSize));
		blocks.set(start, block);
		const line = block[index - start];
		if (!line) {
			throw new RangeError(`${file} has no line at index ${index}.`);
		}

		return line;
	};
}
