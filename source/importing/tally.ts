export type ImportOptions = {
	dryRun: boolean;
	/** Each message replaces the one before. */
	showProgress: (message: string) => void;
};

/** What one source gave, or in a dry run would give. */
export type Tally = {
	source: string;
	/** These three count what is new. */
	attempts: number;
	intents: number;
	notes: number;
	/** Attempts that were here already. */
	known: number;
	/** What was left out, or needs a look, a sentence each. */
	remarks: string[];
};

export const emptyTally = (source: string): Tally => ({
	source, attempts: 0, intents: 0, notes: 0, known: 0, remarks: [],
});
