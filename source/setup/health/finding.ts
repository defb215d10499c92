/** A `fault` is something broken. A `warning` is worth acting on, and a `note` only worth knowing. */
export type Level = 'ok' | 'note' | 'warning' | 'fault';

export type Finding = {
	check: string;
	level: Level;
	summary: string;
	cost?: string;
	/** What to type or write, a line each. */
	remedy?: string[];
	/** How `doctor --fix` mends it, if it can. */
	fix?: () => Promise<unknown>;
};

export const fine = (check: string, summary: string): Finding => ({check, level: 'ok', summary});
