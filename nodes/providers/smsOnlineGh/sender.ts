// https://dev.smsonlinegh.com/docs/v5/http/rest/messaging/
import { randomUUID } from 'node:crypto';
import { groupBy, once } from 'es-toolkit';
import { fieldsOf, lookUp, textOf } from '../../core/data';
import type { Fields } from '../../core/data';
import { Fault } from '../../core/fault';
import type { Api, Message, Outcomes, Sender } from '../common/contract';
import { codeFault, leftOutOfResponse, outcomesOf } from '../common/responses';
import { call, entriesOf, statusCode } from './api';
import { FAILED_STATUSES, OPEN_OR_GOOD_STATUSES, VENDOR } from './errorCodes';
import { requestFormatOf, writeSendRequest } from './wire';
import type { Destination, SendRequest } from './wire';

/** All that the messages of one request have in common. */
export type Envelope = Pick<SendRequest, 'type' | 'sender' | 'callback'> & {
	template: string | null;
};

export interface Payload {
	envelope: Envelope;
	text: string;
	values: readonly string[];
}

type Batch = ReadonlyArray<Message<Payload>>;

/** Null for a message that the provider took. */
export function destinationFault(destination: Fields): Fault | null {
	const code = statusCode(destination);
	const status = lookUp(OPEN_OR_GOOD_STATUSES, code)?.[0];
	if (status === 'pending' || status === 'delivered') return null;
	if (code && lookUp(FAILED_STATUSES, code)) return codeFault(VENDOR, FAILED_STATUSES, { code });
	const detail = `SMSOnlineGH gave this message an unclear status (${code ?? 'none'}).`;
	return new Fault('provider_error', detail, { uncertain: true, providerCode: code });
}

function requestFor(batch: Batch): SendRequest {
	const [{ draft, sendAtMs }] = batch;
	const { text, values } = draft.payload;
	const { template, ...envelope } = draft.payload.envelope;
	// Identical texts go as plain text. A personalised one keeps its template even when it is alone,
	// so that recipients can be added to its schedule.
	const oneText =
		values[0] === text.trim() && batch.every((message) => message.draft.payload.text === text);
	const plain = template === null || oneText;
	return {
		...envelope,
		text: plain ? text : template,
		literal: template === null,
		sendAtMs,
		destinations: batch.map((message) => ({
			number: message.to.slice(1),
			id: message.messageId ?? undefined,
			values: plain ? undefined : [...message.draft.payload.values],
		})),
	};
}

/** The response has its own order, so a message is found by its ID, or by a number that only it has. */
export function entryFinder(
	sent: Destination[],
	data: Fields,
): (one: Destination) => Fields | null {
	const entries = entriesOf(data.destinations, 'item').map(fieldsOf);
	const byId = new Map(entries.map((entry) => [textOf(entry.id)?.toLowerCase(), entry]));
	// Each key starts with a plus, so that none can clash with a property that all objects have.
	const listed = once(() => groupBy(entries, ({ to }) => `+${textOf(to)?.replace('+', '')}`));
	const asked = once(() => groupBy(sent, ({ number }) => `+${number}`));
	const byNumber = (key: `+${string}`): Fields | null =>
		asked()[key].length === 1 && listed()[key]?.length === 1 ? listed()[key][0] : null;
	return ({ id, number }) => (id && byId.get(id.toLowerCase())) || byNumber(`+${number}`);
}

function readOutcomes(batch: Batch, { destinations }: SendRequest, data: Fields): Outcomes {
	const batchId = textOf(data.batch);
	const entryOf = entryFinder(destinations, data);
	return outcomesOf(batch, (message, index) => {
		const entry = entryOf(destinations[index]);
		if (!entry) return { fault: leftOutOfResponse(VENDOR), batchId };
		const fault = destinationFault(entry);
		if (fault) return { fault, batchId };
		const scheduleId = message.sendAtMs === null ? null : batchId;
		return { messageId: textOf(entry.id), batchId, scheduleId, providerCode: statusCode(entry) };
	});
}

export function textSender(api: Api): Sender<Payload> {
	const format = requestFormatOf(api.credentials);
	// IDs in JSON are unconfirmed, so that format carries only those that the user gives.
	const hasIds = format !== 'json';
	return {
		makeId: hasIds ? () => randomUUID() : undefined,
		async send(batch) {
			const request = requestFor(batch);
			const data = await call(api, 'message/sms/send', writeSendRequest(request, format));
			return readOutcomes(batch, request, data);
		},
	};
}
