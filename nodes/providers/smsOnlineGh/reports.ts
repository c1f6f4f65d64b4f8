// https://dev.smsonlinegh.com/docs/v5/http/rest/messaging/delivery_push.html
import { fieldsOf, isFields, lookUp, numberOf, textOf } from '../../sms/data';
import type { Fields } from '../../sms/data';
import { otherEvent } from '../../sms/events';
import type { FieldsOf, ProviderEvent } from '../../sms/events';
import { reportedNumber } from '../../sms/phone/number';
import { fromWallClock } from '../../sms/time/dates';
import { readableBody, Rejection, sameSecret } from '../common/callbacks';
import { parseJsonOrXml } from '../common/documents';
import { textField } from '../common/fields';
import { requiredText } from '../common/inputs';
import { eventsOperation } from '../common/operations';
import { pathSegment } from '../common/replies';
import type { CallbackReader } from '../types';
import { call, entriesOf, statusCode } from './api';
import { ASSUMPTIONS } from './assumptions';
import { FAILED_STATUSES, OPEN_OR_GOOD_STATUSES } from './codes';

export function describeStatus(code: string | null): FieldsOf<'delivery'> {
	const good = lookUp(OPEN_OR_GOOD_STATUSES, code);
	if (good)
		return {
			status: good[0],
			detail: good[1],
			reason: good[0] === 'cancelled' ? 'cancelled' : null,
		};
	const failed = lookUp(FAILED_STATUSES, code);
	if (failed) return { status: 'failed', reason: failed[0], detail: failed[1] };
	return {
		status: 'unknown',
		detail:
			'SMSOnlineGH gave a status that does not say what happened. Get the report again later.',
	};
}

function deliveryEvent(report: Fields, destination: unknown): ProviderEvent {
	const raw = { ...report, destinations: [destination] };
	if (!isFields(destination) || statusCode(destination) === null) return otherEvent(raw);
	const code = statusCode(destination);
	const [batchId, messageId] = [textOf(report.batch), textOf(destination.id)];
	const to = reportedNumber(textOf(destination.to));
	const { zone } = ASSUMPTIONS.reportZone;
	return {
		type: 'delivery',
		identity: [batchId, messageId, to, code],
		occurredAtMs:
			fromWallClock(textOf(destination.reportDateTime), zone) ??
			fromWallClock(textOf(destination.submitDateTime), zone),
		raw,
		fields: {
			...describeStatus(code),
			messageId,
			batchId,
			to,
			service: 'sms',
			channel: 'sms',
			providerCode: code,
			segments: numberOf(destination.messageCount),
		},
	};
}

function readReport(report: Fields): ProviderEvent[] {
	return entriesOf(report.destinations, 'item').map((destination) =>
		deliveryEvent(report, destination),
	);
}

export const callbacks: CallbackReader = {
	setup:
		"Copy the Production URL from 'Webhook URLs' above into the option 'Callback URL' of the SMS Dispatch node that sends. Both nodes need the same credential, with a Callback Secret. SMSOnlineGH sends delivery events only, and no replies.",
	signed: false,
	optOutReplies: null,
	missingSecret: (credentials) => (credentials.callbackSecret ? null : "'Callback Secret'"),
	answerUrlCheck: () => null,
	verify({ query }, credentials) {
		if (sameSecret(query.token, credentials.callbackSecret ?? '')) return null;
		throw new Rejection(401, 'The token in the URL is missing or wrong.');
	},
	read({ body }) {
		const push = readableBody(parseJsonOrXml(body));
		const events = readReport(fieldsOf(fieldsOf(push).data));
		return events.length > 0 ? events : [otherEvent(push)];
	},
};

export const getReport = eventsOperation({
	resource: 'message',
	operation: 'getReport',
	inputs: {
		batch: requiredText(
			textField(
				{
					displayName: 'Batch ID',
					name: 'batchId',
					description:
						'The sms.batchId that a send returned. Each batch is read once, however many rows name it.',
					example: '{$sms.batchId}',
				},
				{ required: true },
			),
		),
	},
	async run(api, { batch }) {
		return readReport({
			batch,
			...(await call(api, `report/message/delivery/${pathSegment(batch)}`, { onlyReads: true })),
		});
	},
});
