// One-time codes: the tries at each, and a salted hash of those that the node made.
import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import { uniq } from 'es-toolkit';
import { plainDigits, typedCode } from '../core/digits';
import { DAY_MS } from '../core/durations';
import { Fault } from '../core/fault';
import { findCode, hasNewerCode, saveCode } from '../store/codes';
import { contentOf } from '../store/content';
import type { Transaction } from '../store/log';
import { findMessages } from '../store/messages';
import { messageKey } from '../store/schema/keys';
import type { CodeRow } from '../store/schema/tables';

/** No vendor lets a code of its own live longer. */
const VENDOR_CODE_MS = DAY_MS;

const REFUSALS = {
	tooMany: new Fault('too_many_attempts', 'This code has been tried too often. Send a new one.'),
	superseded: new Fault('code_expired', 'A newer code has been sent. Use that one.'),
	expired: new Fault('code_expired', 'The code is too old. Send a new one.'),
	used: new Fault('code_used', 'The code has passed once already. Send a new one.'),
	unknown: new Fault(
		'not_found',
		'No code was sent with this ID through this credential. Use the sms.messageId that sending the code returned.',
	),
};

function digest(code: string, salt: string): Buffer {
	return createHmac('sha256', salt).update(code).digest();
}

function blankRow({ account, nowMs }: Transaction, messageId: string): CodeRow {
	const id = String(messageKey(account.owner, messageId));
	return { id, salt: null, hash: null, expires_at: nowMs + VENDOR_CODE_MS, attempts: 0, used: 0 };
}

async function rowOf(tx: Transaction, messageId: string): Promise<CodeRow> {
	const blank = blankRow(tx, messageId);
	return (await findCode(tx, blank.id)) ?? blank;
}

export function keepCode(
	tx: Transaction,
	messageId: string,
	{ code, validMs }: { code: string; validMs: number },
): Promise<void> {
	const salt = randomBytes(16).toString('base64');
	return saveCode(tx, {
		...blankRow(tx, messageId),
		salt,
		hash: digest(code, salt).toString('base64'),
		expires_at: Math.round(tx.nowMs + validMs),
	});
}

/** Counts a guess, whoever made the code. Refuses after too many, or once a newer code has gone out. */
export async function countAttempt(
	tx: Transaction,
	messageId: string,
	maxAttempts: number,
): Promise<{ refusal: Fault | null; attemptsLeft: number }> {
	const row = await rowOf(tx, messageId);
	if (row.attempts >= maxAttempts) return { refusal: REFUSALS.tooMany, attemptsLeft: 0 };
	if (await hasNewerCode(tx, row.id)) return { refusal: REFUSALS.superseded, attemptsLeft: 0 };
	await saveCode(tx, { ...row, attempts: row.attempts + 1 });
	return { refusal: null, attemptsLeft: Math.ceil(maxAttempts) - row.attempts - 1 };
}

/** The code in what a person entered, which may be "Code 123456" or the whole text that they got. */
export async function enteredCode(
	tx: Transaction,
	messageId: string,
	entered: string,
): Promise<string> {
	const [message] = await findMessages(tx, 'message_key', [blankRow(tx, messageId).id]);
	const length = (message && contentOf(message)?.codeLength) ?? 0;
	const code = typedCode(entered);
	// A spreadsheet or a number field drops the zeros at the start.
	if (/^\d+$/.test(code)) return code.padStart(length, '0');
	const figures = [plainDigits(entered), code].flatMap((text) => text.match(/\d+/g) ?? []);
	const [only, ...others] = uniq(figures.filter((figure) => figure.length === length));
	return only && others.length === 0 ? only : code;
}

/** Checks a code that the node made, and uses a right one up. Rejects if it is unknown, used or expired. */
export async function useCode(tx: Transaction, messageId: string, code: string): Promise<boolean> {
	const row = await rowOf(tx, messageId);
	if (row.salt === null || row.hash === null) throw REFUSALS.unknown;
	if (row.used) throw REFUSALS.used;
	if (tx.nowMs >= row.expires_at) throw REFUSALS.expired;
	if (!timingSafeEqual(digest(code, row.salt), Buffer.from(row.hash, 'base64'))) return false;
	await saveCode(tx, { ...row, used: 1 });
	return true;
}
