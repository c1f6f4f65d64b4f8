import { sql } from 'kysely';
import type { Kysely, RawBuilder, SqlBool } from 'kysely';
import type { Engine } from './driver';
import { PRIMARY_KEYS } from './tables';
import type { Table, Tables } from './tables';

/** Keeps a statement's parameter, and the time to write it, small. */
const ROWS_PER_STATEMENT = 1000;

export function* chunksOf<T>(all: readonly T[], size: number): Generator<T[]> {
	for (let start = 0; start < all.length; start += size) yield all.slice(start, start + size);
}

/** PostgreSQL takes neither a NUL nor half a surrogate pair. */
export function storable(text: string): string {
	return text.replace(/[\0\p{Cs}]/gu, '\ufffd');
}

function toJson(values: readonly unknown[]): string {
	const json = JSON.stringify(values);
	if (!/\\u(?:0000|d)/.test(json)) return json;
	return JSON.stringify(values, (_, value) =>
		typeof value === 'string' ? storable(value) : value,
	);
}

function names(columns: readonly string[]): RawBuilder<unknown> {
	return sql.raw(columns.join(', '));
}

/** The database for one piece of work. Many rows travel as one JSON parameter. */
export class Session {
	constructor(
		readonly db: Kysely<Tables>,
		readonly kind: Engine['kind'],
	) {}

	isIn(column: string, values: Iterable<string>): RawBuilder<SqlBool> {
		const distinct = [...new Set(values)].map(storable);
		return this.kind === 'postgres'
			? sql`${sql.ref(column)} = any(${distinct})`
			: sql`${sql.ref(column)} in (select value from json_each(${JSON.stringify(distinct)}))`;
	}

	/**
	 * A comparison that must not choose the index. SQLite would otherwise read all of a credential's
	 * messages to find a few people's.
	 */
	alsoEquals(column: string, value: string): RawBuilder<SqlBool> {
		return sql`${sql.ref(column)} || '' = ${storable(value)}`;
	}

	/** A row whose key is taken is left out, or gives the old row its `overwrite` columns. */
	async insert<T extends Table>(
		table: T,
		rows: ReadonlyArray<Tables[T]>,
		overwrite: ReadonlyArray<keyof Tables[T] & string> = [],
	): Promise<void> {
		const changes = overwrite.map((column) => `${column} = excluded.${column}`);
		const onConflict = changes.length > 0 ? sql`update set ${names(changes)}` : sql`nothing`;
		for (const chunk of chunksOf(rows, ROWS_PER_STATEMENT)) {
			const columns = Object.keys(chunk[0]);
			await sql`insert into ${sql.table(table)} (${names(columns)})
				select * from (${this.select(table, columns, chunk)}) as given where true
				on conflict (${names(PRIMARY_KEYS[table])}) do ${onConflict}`.execute(this.db);
		}
	}

	async update<T extends 'sms_messages' | 'sms_events'>(
		table: T,
		rows: ReadonlyArray<Partial<Tables[T]> & { id: string }>,
		columns: ReadonlyArray<keyof Tables[T] & string>,
	): Promise<void> {
		const changes = columns.map((column) => `${column} = given.${column}`);
		for (const chunk of chunksOf(rows, ROWS_PER_STATEMENT)) {
			await sql`update ${sql.table(table)} set ${names(changes)}
				from (${this.select(table, ['id', ...columns], chunk)}) as given
				where ${sql.table(table)}.id = given.id`.execute(this.db);
		}
	}

	private select(table: Table, columns: string[], rows: object[]): RawBuilder<unknown> {
		const values = (rows as Array<Record<string, unknown>>).map((row) =>
			columns.map((column) => row[column]),
		);
		if (this.kind === 'sqlite') {
			const cells = columns.map((column, index) => `value ->> ${index} as ${column}`);
			return sql`select ${names(cells)} from json_each(${toJson(values)})`;
		}
		const records = values.map((row) =>
			Object.fromEntries(columns.map((column, index) => [column, row[index]])),
		);
		return sql`select ${names(columns)}
			from json_populate_recordset(null::${sql.table(table)}, ${toJson(records)})`;
	}
}
