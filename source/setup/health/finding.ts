/** A `fault` is something broken. A `warning` is worth acting on, and a `note` only worth knowing. */
export type Level = 'ok' | 'note' | 'warning' | 'fault';

/** Says how far a long job has come. Each message replaces the one before. */
export type ShowProgress = (message: string) => void;

/** One line of what `git ait doctor` reports. */
export type Finding = {
	check: string;
	level: Level;
	summary: string;
	cost?: string;
	/** What to type or write, a line each. */
	remedy?: string[];
	/** How `doctor --fix` mends it, if it can. */
	fix?: () => Promise<unknown>;
	/** A mend that takes so long that `doctor --fix` asks first, and skips it if nobody is there to ask. */
	offer?: {question: string; accept: (showProgress: ShowProgress) => Promise<void>};
};

export const fine = (check: string, summary: string): Finding => ({check, level: 'ok', summary});
