// Nodegit is optional and ships no types, so the part in use is declared here.
import type {Buffer} from 'node:buffer';

type Oid = {tostrS(): string};

export type RawObject = {type(): number; size(): number; data(): {toBuffer(size: number): Buffer}};

export type Database = {read(oid: string): Promise<RawObject>};

type DiffSide = {id(): Oid; mode(): number};

export type Diff = {
	numDeltas(): number;
	getDelta(index: number): {oldFile(): DiffSide; newFile(): DiffSide};
	findSimilar(options: {flags: number}): Promise<unknown>;
	toBuf(format: number): Promise<string | null>;
};

export type Handle = {odb(): Promise<Database>; getTree(oid: string): Promise<unknown>};

export type Nodegit = {
	Repository: {open(path: string): Promise<Handle>};
	Reference: {nameToId(handle: Handle, name: string): Promise<Oid>};
	Diff: {
		OPTION: {INDENT_HEURISTIC: number};
		FIND: {RENAMES: number};
		FORMAT: {PATCH: number};
		treeToTree(handle: Handle, from: unknown, to: unknown, options: Record<string, unknown>): Promise<Diff>;
	};
};

/** A repository that nodegit has opened, with its database of objects. */
export type Connection = {nodegit: Nodegit; handle: Handle; database: Database};
