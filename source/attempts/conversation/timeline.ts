// When each turn of a conversation began and ended, and which files it edited.
import path from 'node:path';
import type {Entry, FileEdit} from '../../agents/adapter.js';
import {changeBetween, type FileChange} from './file-change.js';

export type TimedTurn = {start: number; end?: number; commands: string[]};

/** `file` is absolute. An edit that cannot be made into hunks yet stays as the transcript gave it. */
export type TimedEdit = {turn: number; time: number; file: string; edit: FileChange | FileEdit};

const maxEdits = 20_000;
const maxCommandsOfTurn = 200;
const maxCommandLength = 20_000;

export class Timeline {
	readonly turns: TimedTurn[];
	readonly edits: TimedEdit[] = [];
	/** Every folder that the agent has worked in. */
	readonly folders = new Set<string>();
	time = 0;

	/** `earlier` are the turns that have been read before. */
	constructor(public folder: string, earlier: readonly TimedTurn[] = []) {
		this.turns = [...earlier];
	}

	/** What comes before the first prompt counts with the first turn. */
	get turn(): number {
		return Math.max(this.turns.length, 1);
	}

	add(entry: Entry): void {
		const current = this.turns.at(-1);
		// eslint-disable-next-line @typescript-eslint/switch-exhaustiveness-check -- The rest is the digest's.
		switch (entry.kind) {
			case 'time': {
				this.time = entry.time;
				break;
			}

			case 'folder': {
				this.folder = entry.path;
				this.folders.add(entry.path);
				break;
			}

			case 'prompt': {
				this.turns.push({start: this.time, commands: []});
				break;
			}

			case 'edit': {
				this.#addEdit(entry);
				break;
			}

			case 'end': {
				if (current) {
					current.end ??= this.time;
				}

				break;
			}

			case 'tool': {
				this.#addCommand(entry.command);
				break;
			}

			default:
		}
	}

	/** The turn that had begun last by then. */
	turnAt(time: number): number {
		return Math.max(this.turns.findLastIndex(({start}) => start <= time) + 1, 1);
	}

	#addCommand(command: string | undefined): void {
		const current = this.turns.at(-1);
		if (current) {
			current.end = undefined;
			if (command !== undefined && current.commands.length < maxCommandsOfTurn) {
				current.commands.push(structuredClone(command.slice(0, maxCommandLength)));
			}
		}
	}

	#addEdit({path: file, edit}: Extract<Entry, {kind: 'edit'}>): void {
		if (this.turns.length === 0) {
			this.turns.push({start: this.time, commands: []});
		}

		if (this.edits.length < maxEdits) {
			// Hunks are much smaller than the two texts. Until they are copied, they hold on to both.
			const isComplete = edit.form === 'whole' && edit.before !== undefined;
			const small = isComplete ? structuredClone(changeBetween(edit.before ?? null, edit.after)) : edit;
			this.edits.push({
				turn: this.turnAt(this.time), time: this.time, file: path.resolve(this.folder, file), edit: small,
			});
		}
	}
}
