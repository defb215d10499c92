// A posting says that one source has a term, and how often. The index holds millions of them, so a term's postings are
// one flat list of numbers, in memory as on disk. Only this file knows that layout.

/** The number of a source, how often it has the term, the number of the next source, and so on. */
export type Postings = number[];

const numbersPerPosting = 2;

export const countPostings = (postings: Postings) => postings.length / numbersPerPosting;

export function addPosting(postings: Postings, sourceNumber: number, repeats: number): void {
	postings.push(sourceNumber, repeats);
}

export function visitPostings(postings: Postings, visit: (sourceNumber: number, repeats: number) => void): void {
	for (let offset = 0; offset < postings.length; offset += numbersPerPosting) {
		const sourceNumber = postings[offset];
		const repeats = postings[offset + 1];
		if (sourceNumber === undefined || repeats === undefined) {
			throw new Error('A list of postings ends in half a posting.');
		}

		visit(sourceNumber, repeats);
	}
}
