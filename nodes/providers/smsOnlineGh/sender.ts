// https://dev.smsonlinegh.com/docs/v5/http/rest/messaging/
import { randomUUID } from 'node:crypto';
import { fieldsOf, lookUp, textOf } from '../../sms/data';
import type { Fields } from '../../sms/data';
import { Fault } from '../../sms/fault';
import { codeFault, leftOutOfReply, outcomesOf } from '../common/replies';
import type { Api, Message, Outcomes, Sender } from '../types';
import { readBalance } from './account';
import { call, entriesOf, statusCode } from './api';
import { FAILED_STATUSES, OPEN_OR_GOOD_STATUSES, VENDOR } from './codes';
import type { Payload } from './composer';
import { requestFormatOf, writeSendRequest } from './wire';
import type { SendRequest } from './wire';

type Batch = ReadonlyArray<Message<Payload>>;

/** Null for a message that the provider took. */
export function destinationFault(destination: Fields): Fault | null {
	const code = statusCode(destination);
	const status = lookUp(OPEN_OR_GOOD_STATUSES, code)?.[0];
	if (status === 'pending' || status === 'delivered') return null;
	if (code !== null && lookUp(FAILED_STATUSES, code)) {
		return codeFault(FAILED_STATUSES, { vendor: VENDOR, code, message: null, httpStatus: 200 });
	}
	return new Fault(
		'provider_error',
		`SMSOnlineGH gave this message an unclear status (${code ?? 'none'}).`,
		{
			uncertain: true,
			providerCode: code,
		},
	);
}

function requestFor(batch: Batch): SendRequest {
	const [{ draft, sendAtMs }] = batch;
	const { text, values } = draft.payload;
	const { template, ...envelope } = draft.payload.envelope;
	// A lone personalised row keeps its template, so that a scheduled one can gain recipients.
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

/** The reply's order is its own, so each message is found by its id or its number. */
function readOutcomes(batch: Batch, data: Fields, hasIds: boolean): Outcomes {
	const batchId = textOf(data.batch);
	const keyOf = (id: unknown, to: unknown): string | undefined =>
		hasIds ? textOf(id)?.toLowerCase() : textOf(to)?.replace('+', '');
	const listed = new Map(
		entriesOf(data.destinations, 'item')
			.map(fieldsOf)
			.map((entry) => [keyOf(entry.id, entry.to), entry]),
	);
	return outcomesOf(batch, (message) => {
		const entry = listed.get(keyOf(message.messageId, message.to));
		if (!entry) return { fault: leftOutOfReply(VENDOR), batchId };
		const fault = destinationFault(entry);
		if (fault) return { fault, batchId };
		return {
			messageId: textOf(entry.id),
			batchId,
			scheduleId: message.sendAtMs === null ? null : batchId,
			providerCode: statusCode(entry),
		};
	});
}

export function textSender(api: Api): Sender<Payload> {
	const format = requestFormatOf(api.credentials);
	// JSON ids are unconfirmed, so that format carries only those that the user asks for.
	const hasIds = format !== 'json';
	return {
		makeId: hasIds ? () => randomUUID() : undefined,
		checkAccount: () => readBalance(api),
		async send(batch) {
			const request = writeSendRequest(requestFor(batch), format);
			return readOutcomes(batch, await call(api, 'message/sms/send', request), hasIds);
		},
	};
}
