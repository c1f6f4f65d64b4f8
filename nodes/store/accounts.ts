// Which account a credential belongs to. Two credentials share one if they have the same secret, or the
// same vendor account ID and secrets that the vendor has accepted.
import { randomUUID } from 'node:crypto';
import { MINUTE_MS } from '../core/durations';
import type { Log, Transaction } from './log';
import { mergeAccounts } from './merge';
import { hash } from './schema/keys';
import type { CredentialRow } from './schema/tables';
import { mayBeWaiting } from './waiting';

const PROVE_AGAIN_MS = 5 * MINUTE_MS;

/** A credential, in hashes. Each also covers the provider and the Log Name. */
export interface Identity extends Pick<CredentialRow, 'id' | 'secret_key' | 'vendor_key'> {
	/** Asks the vendor whether it accepts the secret. */
	prove(): Promise<boolean>;
}

function findCredential({ session }: Transaction, id: string): Promise<CredentialRow | undefined> {
	return session.db
		.selectFrom('sms_credentials')
		.selectAll()
		.where('id', '=', id)
		.executeTakeFirst();
}

/**
 * A credential that the log has never seen owns what an earlier release logged under its name. One
 * that it has seen with another Log Name or vendor account ID starts afresh.
 */
async function firstOwner({ session, account }: Transaction): Promise<string> {
	const seen = await session.db
		.selectFrom('sms_credentials')
		.select('id')
		.where('credential', '=', account.owner)
		.executeTakeFirst();
	return seen ? `${account.owner} ${randomUUID()}` : account.owner;
}

/** When the account first and last sent, and how many of its messages wait. */
async function useOf(
	tx: Transaction,
	owner: string,
): Promise<{ first: number | null; last: number | null; waiting: number }> {
	return await tx.session.db
		.selectFrom('sms_messages')
		.select(({ fn }) => [
			fn.min<number | null>('created_at').as('first'),
			fn.max<number | null>('created_at').as('last'),
			tx.session.sql<number>`count(*) filter (where ${mayBeWaiting(tx)})`.as('waiting'),
		])
		.where(tx.session.ownedBy(owner))
		.executeTakeFirstOrThrow();
}

function credentialsWith(
	{ session }: Transaction,
	column: 'owner' | 'secret_key',
	value: string,
): Promise<CredentialRow[]> {
	return session.db.selectFrom('sms_credentials').selectAll().where(column, '=', value).execute();
}

/** An account that began only after the other's last send is that one, under a renewed secret. */
async function areSeparate(tx: Transaction, owner: string, otherOwner: string): Promise<boolean> {
	const [own, other] = [await useOf(tx, owner), await useOf(tx, otherOwner)];
	// Waiting messages must not be left without a credential that sends them.
	return (other.first ?? Infinity) < (own.last ?? -Infinity) && Number(own.waiting) === 0;
}

/** A credential that is given the secret of another account moves there, and the two are not joined. */
async function ownerAfterChange(
	tx: Transaction,
	known: CredentialRow,
	{ secret_key, vendor_key }: Identity,
): Promise<string> {
	if (vendor_key !== null || secret_key === known.secret_key) return known.owner;
	const [other] = await credentialsWith(tx, 'secret_key', secret_key);
	if (!other || other.owner === known.owner) return known.owner;
	const isLast = (await credentialsWith(tx, 'owner', known.owner)).length === 1;
	if (isLast && !(await areSeparate(tx, known.owner, other.owner))) return known.owner;
	// A stand-in keeps the account under its old secret, until that secret is put back.
	const standIn = { ...known, id: hash(known.id, known.secret_key) };
	if (isLast) await tx.session.insert('sms_credentials', [standIn]);
	const returned = hash(known.id, secret_key);
	await tx.session.db.deleteFrom('sms_credentials').where('id', '=', returned).execute();
	return other.owner;
}

async function register(tx: Transaction, identity: Identity, isProven: boolean): Promise<string> {
	const { session, account, nowMs } = tx;
	const { id, secret_key, vendor_key } = identity;
	const known = await findCredential(tx, id);
	const owner = known ? await ownerAfterChange(tx, known, identity) : await firstOwner(tx);
	const row = {
		id,
		credential: account.owner,
		log_name: account.logName,
		owner,
		secret_key,
		vendor_key,
		checked_at: nowMs,
	};
	const changing = ['owner', 'secret_key', 'vendor_key', 'is_proven', 'checked_at'] as const;
	await session.insert('sms_credentials', [{ ...row, is_proven: isProven ? 1 : 0 }], changing);
	const peers = await session.db
		.selectFrom('sms_credentials')
		.select('owner')
		.where((eb) =>
			eb.or([
				eb('secret_key', '=', secret_key),
				...(isProven ? [eb('vendor_key', '=', vendor_key).and('is_proven', '=', 1)] : []),
			]),
		)
		.execute();
	return await mergeAccounts(tx, [owner, ...peers.map((peer) => peer.owner)]);
}

/** `log` is opened under the credential's own name. Gives the name of its account. */
export async function ownerOf(log: Log, identity: Identity): Promise<string> {
	const { known, nowMs } = await log.read(async (tx) => ({
		known: await findCredential(tx, identity.id),
		nowMs: tx.nowMs,
	}));
	const canBeProven = identity.vendor_key !== null;
	if (known?.secret_key === identity.secret_key && known.vendor_key === identity.vendor_key) {
		const wasJustChecked = Math.abs(nowMs - known.checked_at) < PROVE_AGAIN_MS;
		if (!canBeProven || known.is_proven || wasJustChecked) return known.owner;
	}
	const isProven = canBeProven && (await identity.prove());
	// The credential keeps its own name, also if the account of that name has joined another.
	return await log.write((tx) => register({ ...tx, account: log.account }, identity, isProven));
}
