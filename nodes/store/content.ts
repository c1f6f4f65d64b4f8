// The stored form of a message's personal part. It is most of the log, so it leaves out what is usual.
import { pickBy } from 'es-toolkit';
import type { MessageContent, MessageRow } from './schema/tables';

type Named = Partial<MessageContent>;
type Stored = [...[Named['to'], Named['country'], Named['text'], Named['row']], others?: Named];

const USUAL: Named = {
	to: null,
	country: null,
	text: null,
	row: null,
	encoding: 'gsm',
	segments: 1,
	reference: null,
	sendAt: null,
};

/** A cell can hold what JSON cannot. */
export function toJson(value: unknown): string {
	try {
		return JSON.stringify(value);
	} catch {
		const seen = new WeakSet<object>();
		return JSON.stringify(value, (_, cell) => {
			if (typeof cell === 'bigint') return String(cell);
			if (typeof cell !== 'object' || cell === null) return cell;
			return seen.has(cell) ? null : seen.add(cell) && cell;
		});
	}
}

export function storedContent({ to, country, text, row, ...others }: Named): string {
	const unusual = pickBy(others, (value, name) => value !== USUAL[name]);
	const stored: Stored = [to, country, text, row];
	if (Object.keys(unusual).length > 0) stored.push(unusual);
	return toJson(stored);
}

/** Null once the message is erased, or past its days. */
export function contentOf({ content }: Pick<MessageRow, 'content'>): MessageContent | null {
	if (content === null) return null;
	const [to, country, text, row, others] = JSON.parse(content) as Stored;
	return { ...USUAL, to, country, text, row, ...others } as MessageContent;
}
