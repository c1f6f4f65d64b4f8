import type { Outcome, Sender } from '../providers/types';
import { attempt, Fault } from '../sms/fault';
import type { Batch } from './batches';
import { ownTurn } from './clock';
import { unexpectedFault } from './connection';
import type { Connection } from './connection';
import { sendTime } from './timetable';
import type { Timetable } from './timetable';
import type { ReadyRecipient } from './types';

/** Each lost request turns more rows into unknown ones, so a long streak ends the run. */
const MAX_LOST_IN_A_ROW = 10;

function notTried(fault: Fault): Fault {
	return new Fault(fault.reason, `${fault.message} Sending stopped, so this row was not tried.`, {
		runWide: fault.runWide,
		providerCode: fault.providerCode,
	});
}

/** A sender name can be approved in one country and not in another. */
function approvalKey({ draft, country }: ReadyRecipient): string {
	return `${country} ${draft.approval}`;
}

/** Takes batches to the provider, and stops after a fault that later batches would share. */
export class Courier {
	private readonly rejectedApprovals = new Map<string, Fault>();

	private lostInARow = 0;

	constructor(
		private readonly connection: Connection,
		private readonly sender: Sender,
		private readonly timetable: Timetable,
	) {}

	async sendAll(batches: Batch[], concurrency: number): Promise<void> {
		let next = 0;
		const work = async (): Promise<void> => {
			while (next < batches.length) {
				await this.send(batches[next++]);
				await ownTurn();
			}
		};
		await Promise.all(Array.from({ length: Math.min(concurrency, batches.length) }, work));
	}

	private async send(batch: Batch): Promise<void> {
		// A long run can reach quiet hours on its way.
		const sendAtMs = batch[0].sendAtMs ?? attempt(() => sendTime(this.timetable, null, Date.now()));
		const hold = this.connection.stop ?? this.rejectionOf(batch) ?? sendAtMs;
		if (hold instanceof Fault) {
			for (const recipient of batch) recipient.fault = hold;
			return;
		}
		for (const recipient of batch) {
			recipient.sendAtMs = hold;
			recipient.messageId ??= this.sender.makeId?.() ?? null;
		}
		const outcomes = await this.sender.send(batch).catch((error: unknown): Outcome[] => {
			const outcome = { fault: error instanceof Fault ? error : unexpectedFault(error) };
			return batch.map(() => outcome);
		});
		batch.forEach((recipient, index) => {
			recipient.outcome = outcomes[index];
			recipient.fault = outcomes[index].fault ?? null;
		});
		this.learnFrom(batch);
	}

	private rejectionOf(batch: Batch): Fault | null {
		const rejected = batch.every((recipient) => this.rejectedApprovals.has(approvalKey(recipient)));
		return (rejected && this.rejectedApprovals.get(approvalKey(batch[0]))) || null;
	}

	private learnFrom(batch: Batch): void {
		const shared = batch.find(({ fault }) => fault?.runWide && fault.status === 'failed')?.fault;
		if (shared && !this.connection.stop) this.connection.halt(notTried(shared));

		const rejection = batch.find(
			({ fault }) => fault?.reason === 'sender_rejected' || fault?.reason === 'template_rejected',
		)?.fault;
		if (rejection?.status === 'failed' && batch.every(({ fault }) => fault !== null)) {
			const fault = notTried(rejection);
			for (const recipient of batch) {
				if (recipient.fault?.reason === rejection.reason)
					this.rejectedApprovals.set(approvalKey(recipient), fault);
			}
		}

		this.lostInARow = batch.every(({ fault }) => fault?.status === 'unknown')
			? this.lostInARow + 1
			: 0;
		if (this.lostInARow >= MAX_LOST_IN_A_ROW) {
			const detail = `${MAX_LOST_IN_A_ROW} requests in a row got no clear answer from ${this.timetable.providerName}. Try again when it is back.`;
			this.connection.halt(notTried(new Fault('provider_unreachable', detail)));
		}
	}
}
