import { textOf } from '../core/data';
import { choiceIn } from '../sms/choices';
import type { SmsEvent } from '../sms/events';
import type { LoggedEvent } from '../store/events';
import type { Transaction } from '../store/log';
import { choicesOf, findMessages } from '../store/messages';
import { contentReader } from '../store/rows';
import type { EventRow, MessageRow } from '../store/schema/tables';

/** Gives each report and reply its `message`, from among `messages`, and a reply its `choice`. */
export async function withMessages(
	tx: Transaction,
	events: ReadonlyArray<{ event: SmsEvent; row?: Pick<EventRow, 'log_id'> }>,
	messages: readonly MessageRow[],
): Promise<SmsEvent[]> {
	const read = await contentReader(tx, messages);
	const byId = new Map<unknown, MessageRow>(messages.map((message) => [message.id, message]));
	return events.map(({ event, row }) => {
		if (event.type !== 'delivery' && event.type !== 'reply') return event;
		const message = byId.get(row?.log_id);
		const content = message && read(message);
		const answer = event.type === 'reply' && {
			choice: message ? choiceIn(textOf(event.text) ?? '', choicesOf(message)) : null,
		};
		if (!content) return { ...event, ...answer, message: null };
		const { id: logId, campaign, state } = message;
		return {
			...event,
			...answer,
			// Some providers leave the number out of a report.
			...(event.type === 'delivery' && { to: event.to ?? content.to }),
			message: { logId, campaign, state, text: content.text, row: content.row },
		};
	});
}

export async function withLoggedMessages(
	tx: Transaction,
	logged: readonly LoggedEvent[],
): Promise<SmsEvent[]> {
	const ids = logged.flatMap(({ row }) => row.log_id ?? []);
	return await withMessages(tx, logged, await findMessages(tx, 'id', ids));
}
