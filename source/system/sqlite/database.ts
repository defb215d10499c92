// Reads tables of another program's SQLite database. Node 20 has no SQLite, native packages have to compile, and those
// in WebAssembly load the whole file and miss the newest rows, which are in the write-ahead log.
import {Buffer} from 'node:buffer';
import {Pages} from './pages.js';
import {
	walkTree, type Cell, type Compare, type Value,
} from './tree.js';

export type Row = Record<string, Value | undefined>;

/** A table or an index. `columns` are in the order in which they are stored. */
type Tree = {isTable: boolean; table: string; top: number; columns: string[]; rowIdColumn: string | undefined};

const everything: Compare = () => 0;

/** What is between the outer brackets of a `CREATE` statement, split at its own commas. */
function definitionsIn(sql: string): string[] {
	let inner = sql.slice(sql.indexOf('(') + 1, sql.lastIndexOf(')')).replaceAll(/'[^']*'|--.*/gu, '');
	while (/\([^()]*\)/u.test(inner)) {
		inner = inner.replaceAll(/\([^()]*\)/gu, '');
	}

	const isConstraint = (text: string) => /^(?:constraint|primary|unique|check|foreign)\b/iu.test(text);
	return inner.split(',').map(text => text.trim()).filter(text => !isConstraint(text));
}

const nameIn = (definition: string) => /\w+/u.exec(definition)?.[0] ?? '';

/** The column whose definition is `NAME TYPE PRIMARY KEY`. */
function keyOfType(definitions: readonly string[], type: string): string | undefined {
	const pattern = new RegExp(String.raw`^\S+\s+${type}\s+primary\s+key`, 'iu');
	const key = definitions.find(text => pattern.test(text));
	return key && nameIn(key);
}

function treesIn(schema: readonly Value[][]): Tree[] {
	const definitionsOf = (name: Value | undefined) =>
		definitionsIn(String(schema.find(row => row[1] === name)?.[4] ?? ''));
	return schema.filter(([type]) => type === 'table' || type === 'index').map(([type, name, table, top]) => {
		// SQLite makes the index of a table's key by itself, and stores no statement for it.
		const key = name === `sqlite_autoindex_${String(table)}_1`
			? keyOfType(definitionsOf(table), 'text')
			: undefined;
		const definitions = definitionsOf(name);
		return {
			isTable: type === 'table',
			table: String(table),
			top: Number(top),
			columns: key ? [key] : definitions.map(definition => nameIn(definition)),
			rowIdColumn: keyOfType(definitions, 'integer'),
		};
	});
}

export class Database {
	/** The file is open only during `work`. */
	static read<T>(file: string, work: (database: Database) => T): T {
		const pages = new Pages(file);
		try {
			pages.readHeader();
			return work(new Database(pages));
		} finally {
			pages.close();
		}
	}

	readonly #trees: Tree[];

	private constructor(private readonly pages: Pages) {
		this.#trees = treesIn([...walkTree(pages, 1, everything)].map(cell => cell.values()));
	}

	has(table: string): boolean {
		return this.#trees.some(tree => tree.isTable && tree.table === table);
	}

	rows(table: string, compare = everything): Row[] {
		const tree = this.#table(table);
		return [...walkTree(this.pages, tree.top, compare)].map(cell => toRow(tree, cell));
	}

	row(table: string, rowId: number): Row | undefined {
		return this.rows(table, cell => cell.rowId - rowId)[0];
	}

	/** The rows with this text in a column, oldest first. Without an index on it, the whole table is read. */
	rowIdsWith(table: string, column: string, text: string): number[] {
		const index = this.#trees.find(tree => !tree.isTable && tree.table === table && tree.columns[0] === column);
		if (!index) {
			const tree = this.#table(table);
			const cells = [...walkTree(this.pages, tree.top, everything)];
			return cells.filter(cell => toRow(tree, cell)[column] === text).map(({rowId}) => rowId);
		}

		const wanted = Buffer.from(text);
		const compare: Compare = cell => {
			const [key] = cell.values();
			return typeof key === 'string' ? Buffer.compare(Buffer.from(key), wanted) : -1;
		};

		const rowIds = [...walkTree(this.pages, index.top, compare)].map(cell => Number(cell.values().at(-1)));
		return rowIds.toSorted((a, b) => a - b);
	}

	#table(name: string): Tree {
		const tree = this.#trees.find(({isTable, table}) => isTable && table === name);
		if (!tree) {
			throw new Error(`it has no table ${name}`);
		}

		return tree;
	}
}

function toRow({columns, rowIdColumn}: Tree, cell: Cell): Row {
	const values = cell.values();
	return Object.fromEntries(columns.map((name, index) => [name, name === rowIdColumn ? cell.rowId : values[index]]));
}
