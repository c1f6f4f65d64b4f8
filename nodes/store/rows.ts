// A row with many recipients is stored once, and each of their messages keeps only its own cells.
import type { Fields } from '../core/data';
import { contentOf } from './content';
import type { Transaction } from './log';
import type { MessageContent, MessageRow, SharedRow } from './schema/tables';

export function insertSharedRows({ session }: Transaction, rows: SharedRow[]): Promise<void> {
	return session.insert('sms_rows', rows);
}

/** Gives a reader of these messages' content, each with its whole row. */
export async function contentReader(
	{ session }: Transaction,
	messages: ReadonlyArray<Pick<MessageRow, 'row_id'>>,
): Promise<(message: Pick<MessageRow, 'row_id' | 'content'>) => MessageContent | null> {
	const ids = messages.flatMap(({ row_id }) => row_id ?? []);
	const query = session.db
		.selectFrom('sms_rows')
		.selectAll()
		.where(session.isIn('id', new Set(ids)));
	const rows = ids.length > 0 ? await query.execute() : [];
	const shared = new Map<string | null, Fields>(
		rows.map(({ id, content }) => [id, JSON.parse(content)]),
	);
	return (message) => {
		const content = contentOf(message);
		if (!content || !shared.has(message.row_id)) return content;
		return { ...content, row: { ...shared.get(message.row_id), ...content.row } };
	};
}

/** Those of the rows whose messages have all lost their content. */
export async function deleteUnusedRows(
	{ session }: Transaction,
	messages: ReadonlyArray<Pick<MessageRow, 'row_id'>>,
): Promise<void> {
	const ids = new Set(messages.flatMap(({ row_id }) => row_id ?? []));
	if (ids.size === 0) return;
	const inUse = session.db
		.selectFrom('sms_messages')
		.select('row_id')
		.where(session.isIn('row_id', ids))
		.where('content', 'is not', null);
	await session.db
		.deleteFrom('sms_rows')
		.where(session.isIn('id', ids))
		.where('id', 'not in', inUse)
		.execute();
}
