// Moves a file log into PostgreSQL.
import { statSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { difference } from 'es-toolkit';
import { sql } from 'kysely';
import { HAS_NEW_MESSAGES, PRIMARY_KEYS } from '../schema/tables';
import type { OptOutRow, Table, Tables } from '../schema/tables';
import { Database } from './database';
import { explain } from './faults';
import type { Location } from './location';
import type { Session } from './session';

const PAGE_ROWS = 2000;

export function hasFileLog({ file }: Location): boolean {
	return Boolean(statSync(file, { throwIfNoEntry: false })?.size);
}

async function* pagesOf<T extends Table>(
	from: Database,
	table: T,
): AsyncGenerator<Array<Tables[T]>> {
	for (let after = 0; ;) {
		const { rows } = await from.read(({ db }) =>
			sql<
				Tables[T] & { copied_rowid?: number }
			>`select rowid as copied_rowid, * from ${sql.table(table)}
				where rowid > ${after} order by rowid limit ${sql.lit(PAGE_ROWS)}`.execute(db),
		);
		if (rows.length === 0) return;
		after = Number(rows[rows.length - 1].copied_rowid);
		for (const row of rows) delete row.copied_rowid;
		yield rows;
	}
}

/** PostgreSQL may already know the person, and then the later STOP or START holds. */
async function mergeOptOuts(to: Session, rows: OptOutRow[]): Promise<void> {
	const key = PRIMARY_KEYS.sms_opt_outs;
	const keyOf = (row: OptOutRow): string => JSON.stringify(key.map((column) => row[column]));
	const people = rows.map(({ person }) => person);
	const known = await to.db
		.selectFrom('sms_opt_outs')
		.selectAll()
		.where(to.isIn('person', people))
		.execute();
	const changedAt = new Map(known.map((row) => [keyOf(row), row.changed_at]));
	const later = rows.filter((row) => row.changed_at > (changedAt.get(keyOf(row)) ?? -Infinity));
	const columns = Object.keys(rows[0]) as Array<keyof OptOutRow>;
	await to.insert('sms_opt_outs', later, difference(columns, key));
}

/** Copying twice does no harm, so a crash before the file is removed loses and doubles nothing. */
export async function copyFileLog(location: Location, to: Session): Promise<void> {
	// Another process that shares the folder may have held the lock first.
	if (!hasFileLog(location)) return;
	const from = new Database({ ...location, server: null });
	try {
		await from.migrate();
		for (const table of Object.keys(PRIMARY_KEYS) as Table[]) {
			for await (const rows of pagesOf(from, table)) {
				if (table === 'sms_opt_outs') await mergeOptOuts(to, rows as OptOutRow[]);
				else await to.insert<Table>(table, rows);
			}
		}
		await to.db.updateTable('sms_owners').set(HAS_NEW_MESSAGES).execute();
	} finally {
		await from.close();
	}
}

/** A copy left behind would escape every later erase. */
export async function removeFileLog(location: Location): Promise<void> {
	try {
		for (const suffix of ['', '-wal', '-shm']) await rm(location.file + suffix, { force: true });
	} catch (error) {
		throw explain(error, { ...location, server: null });
	}
}
