// The log as an actor sees it through a credential: each call is a step, and may fail.
import { logIn } from '../../nodes/store';
import { ownerOf } from '../../nodes/store/accounts';
import { contentOf } from '../../nodes/store/content';
import { logFault } from '../../nodes/store/database/faults';
import type { Session } from '../../nodes/store/database/session';
import type { Log } from '../../nodes/store/log';
import { insertMessages } from '../../nodes/store/messages';
import type { EventRow, MessageRow } from '../../nodes/store/schema/tables';
import type { SmsEvent } from '../../nodes/sms/events';
import type { Actor } from './stage';
import type { World } from './world';

export const OUTAGE = logFault('cannot be reached', 'Try again.');

export interface Credential {
	name: string;
	provider: string;
	/** Without one, the credential is an account by itself. */
	secret?: string;
	accountId?: string;
}

/** What one write did. */
interface Written {
	inserted: MessageRow[];
	updated: MessageRow[];
	events: SmsEvent[];
}

/** With no steps and no faults, for judging. */
export function plainLog({ database }: World, provider: string, owner: string): Log {
	const account = { owner, provider, logName: '', keepDays: 90, price: null };
	return logIn(database, account, () => Date.now());
}

function watched(session: Session, written: Written, { broken }: World): Session {
	return Object.assign(Object.create(session) as Session, {
		async insert(...call: Parameters<Session['insert']>) {
			const [table, rows] = call;
			if (table === 'sms_messages') written.inserted.push(...(rows as MessageRow[]));
			if (table === 'sms_events')
				written.events.push(...(rows as EventRow[]).map((row) => JSON.parse(row.content ?? '{}')));
			if (table === 'sms_messages' && broken === 'race') return;
			if (table === 'sms_handovers' && broken === 'mute') return;
			if (table === 'sms_opt_outs' && broken === 'deaf') return;
			await session.insert(...call);
		},
		update(...call: Parameters<Session['update']>) {
			if (call[0] === 'sms_messages') written.updated.push(...(call[1] as MessageRow[]));
			return session.update(...call);
		},
	});
}

function note({ inserted, updated, events }: Written, { inDoubt, stopped }: World): void {
	for (const row of [...inserted, ...updated]) {
		if (row.status === undefined) continue;
		if (row.status !== 'unknown' || !row.submitted) inDoubt.delete(row.id);
		else if (row.content) inDoubt.set(row.id, String(contentOf(row)?.to));
	}
	for (const { text, from } of events) if (text === 'STOP') stopped.add(String(from));
}

function staged(log: Log, actor: Actor, world: World): Log {
	const { stage } = world;
	// The database may go away before a write, or before it has confirmed one.
	const call = <T>(what: string, work: () => Promise<T>): Promise<T> =>
		stage.step(actor, what, async () => {
			if (stage.goesWrong(2)) throw OUTAGE;
			const result = await work().catch((error: unknown) => {
				world.violations.push(`error: ${String(error)}`);
				throw error;
			});
			if (stage.goesWrong(2)) throw OUTAGE;
			return result;
		});
	const write: Log['write'] = async (work) => {
		const written: Written = { inserted: [], updated: [], events: [] };
		const result = await call('writes', async () => {
			const done = await log.write((tx) =>
				work({ ...tx, session: watched(tx.session, written, world) }),
			);
			note(written, world);
			return done;
		});
		if (world.broken === 'race')
			await call('inserts', () => log.write((tx) => insertMessages(tx, written.inserted)));
		return result;
	};
	return { ...log, write, read: (work) => call('reads', () => log.read(work)) };
}

/** Opens the log for the account that the credential belongs to. */
export async function openAs(actor: Actor, credential: Credential, world: World): Promise<Log> {
	const { name, provider, secret, accountId = null } = credential;
	const { stage } = world;
	const logOf = (owner: string): Log => staged(plainLog(world, provider, owner), actor, world);
	if (secret === undefined || world.broken === 'strangers') return logOf(name);
	const prove = (): Promise<boolean> =>
		stage.step(actor, `proves ${name}`, () => !stage.goesWrong(10));
	const identity = { id: name, secret_key: secret, vendor_key: accountId, prove };
	return logOf(await ownerOf(logOf(name), identity));
}
