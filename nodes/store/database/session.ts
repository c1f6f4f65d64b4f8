import { sql } from 'kysely';
import type { Kysely, RawBuilder, SqlBool } from 'kysely';
import { chunk, pick } from 'es-toolkit';
import type { Engine } from './driver';
import { storable } from '../schema/keys';
import { OWNER_END, PRIMARY_KEYS } from '../schema/tables';
import type { Table, Tables } from '../schema/tables';

/** Keeps a statement's parameter, and the time to write it, small. */
const ROWS_PER_STATEMENT = 1000;
const MIN_ROWS_TO_SHARE = 100;

function storableCell(value: unknown): unknown {
	return typeof value === 'string' ? storable(value) : value;
}

function toJson(values: object): string {
	const json = JSON.stringify(values);
	if (!/\\u(?:0000|d)/.test(json)) return json;
	return JSON.stringify(values, (_, value) => storableCell(value));
}

function names(columns: readonly string[]): RawBuilder<unknown> {
	return sql.raw(columns.join(', '));
}

/** The database for one piece of work. Many rows travel as one JSON parameter. */
export class Session {
	/** For queries in files that must not load Kysely when n8n starts. */
	readonly sql = sql;

	constructor(
		readonly db: Kysely<Tables>,
		readonly kind: Engine['kind'],
	) {}

	isIn(column: string, values: Iterable<string>): RawBuilder<SqlBool> {
		return this.kind === 'postgres'
			? sql`${sql.ref(column)} = any(${[...new Set(values)].map(storable)})`
			: sql`${sql.ref(column)} in (select value from json_each(${toJson([...values])}))`;
	}

	/** An account's messages, in a way that their indexes can serve. */
	ownedBy(owner: string): RawBuilder<SqlBool> {
		return sql`(${sql.raw(OWNER_END)} = ${owner.slice(-3)} and owner = ${owner})`;
	}

	/**
	 * An equality that no index can serve. SQLite might otherwise pick this column's index, and read
	 * all of an account's messages to find a few people's.
	 */
	alsoEquals(column: string, value: string): RawBuilder<SqlBool> {
		return sql`${sql.ref(column)} || '' = ${storable(value)}`;
	}

	/** If a row with the same primary key exists, only its `overwrite` columns are changed. */
	async insert<T extends Table>(
		table: T,
		rows: ReadonlyArray<Tables[T]>,
		overwrite: ReadonlyArray<keyof Tables[T] & string> = [],
	): Promise<void> {
		const changes = overwrite.map((column) => `${column} = excluded.${column}`);
		const onConflict = changes.length > 0 ? sql`update set ${names(changes)}` : sql`nothing`;
		for (const part of chunk(rows, ROWS_PER_STATEMENT)) {
			const columns = Object.keys(part[0]);
			await sql`insert into ${sql.table(table)} (${names(columns)})
				select * from (${this.select(table, columns, part)}) as given where true
				on conflict (${names(PRIMARY_KEYS[table])}) do ${onConflict}`.execute(this.db);
		}
	}

	async update<T extends 'sms_messages' | 'sms_events'>(
		table: T,
		rows: ReadonlyArray<Partial<Tables[T]> & { id: string }>,
		columns: ReadonlyArray<keyof Tables[T] & string>,
	): Promise<void> {
		const changes = columns.map((column) => `${column} = given.${column}`);
		for (const part of chunk(rows, ROWS_PER_STATEMENT)) {
			await sql`update ${sql.table(table)} set ${names(changes)}
				from (${this.select(table, ['id', ...columns], part)}) as given
				where ${sql.table(table)}.id = given.id`.execute(this.db);
		}
	}

	/** The rows as a subquery. A column with one value for all, as most have, is sent only once. */
	private select(table: Table, columns: string[], given: object[]): RawBuilder<unknown> {
		const rows = given as Array<Record<string, unknown>>;
		const differs = (column: string): boolean =>
			rows.some((row) => row[column] !== rows[0][column]);
		// Each set of shared columns is another statement to prepare, which few rows do not repay.
		const own = rows.length < MIN_ROWS_TO_SHARE ? columns : columns.filter(differs);
		const shared = columns.filter((column) => !own.includes(column));

		if (this.kind === 'postgres') {
			const type = sql`json_populate_record(null::${sql.table(table)}, ${toJson(pick(rows[0], shared))})`;
			const records = toJson(rows.map((row) => pick(row, own)));
			return sql`select ${names(columns)} from json_populate_recordset(${type}, ${records})`;
		}
		const cells = columns.map((column) =>
			own.includes(column)
				? sql.raw(`value ->> ${own.indexOf(column)} as ${column}`)
				: sql`${storableCell(rows[0][column]) ?? null} as ${sql.raw(column)}`,
		);
		const values = toJson(rows.map((row) => own.map((column) => row[column])));
		return sql`select ${sql.join(cells)} from json_each(${values})`;
	}
}
