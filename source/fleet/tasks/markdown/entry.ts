/** A task as a list item or a heading gives it, before it has a name. */
export type Entry = {
	/** As written. */
	number: string | undefined;
	text: string;
	isDone: boolean;
	/** The texts of the items under a ticked one that are still open. */
	openParts: string[];
};
