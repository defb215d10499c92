type FailureOptions = {
	/** What the user can do about it. */
	hint?: string;
	/** Tells the user that the command left everything as it was. */
	changedNothing?: true;
	exitCode?: number;
	cause?: unknown;
};

const nothingChanged = 'Nothing was changed.';

/** A fault that the user can act on. It is printed as its message and hint, never with a stack trace. */
export class Failure extends Error {
	override name = 'Failure';
	readonly hint: string | undefined;
	readonly exitCode: number;
	/** The message and hint without "Nothing was changed", for a report that quotes them. */
	readonly bare: {message: string; hint: string | undefined};

	constructor(message: string, {hint, changedNothing, exitCode = 1, cause}: FailureOptions = {}) {
		super(changedNothing && !hint ? `${message} ${nothingChanged}` : message, {cause});
		this.hint = changedNothing && hint ? `${nothingChanged} ${hint}` : hint;
		this.exitCode = exitCode;
		this.bare = {message, hint};
	}
}

/** The command line itself is wrong. */
export const usageFailure = (message: string, hint?: string) => new Failure(message, {hint, exitCode: 2});

export const messageOf = (error: unknown): string => error instanceof Error ? error.message : String(error);

/** Whether a system call failed with one of these codes, such as `ENOENT`. */
export const hasCode = (error: unknown, ...codes: string[]): boolean =>
	error instanceof Error && 'code' in error && codes.includes(String(error.code));

/** Gives `undefined` in place of any error. For other programs' files and processes, which may go at any moment. */
export function ifPossible<T>(work: () => T): T | undefined {
	try {
		return work();
	} catch {
		return undefined;
	}
}
