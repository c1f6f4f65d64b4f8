// https://www.kannel.org/download/1.4.5/userguide-1.4.5/userguide.html
import { lookUp, numberOf, textOf } from '../core/data';
import type { Fields } from '../core/data';
import { counted, Fault, quoted } from '../core/fault';
import { otherEvent } from '../sms/events';
import type { ProviderEvent } from '../sms/events';
import { callbackFields, URL_WITH_TOKEN } from './common/callbackProof';
import type { Api, CallbackRequest, Credentials, HttpResponse } from './common/contract';
import { decodeFormValue, decodeFormValueAs } from './common/encoding';
import { plainVendor } from './common/plainVendor';
import type { Sms, Wording } from './common/plainVendor';
import { unreadableResponse } from './common/responses';
import type { CodeRule } from './common/responses';
import { smsReply, smsReport, STATUS } from './common/smsEvents';
import type { StatusTable } from './common/smsEvents';

const VENDOR = 'Kannel';
const PATH = '/cgi-bin/sendsms';
/** Delivered (1), undelivered (2) and refused by the operator (16). */
const FINAL_REPORTS = '19';
/** "Queued" means that the link is down. Kannel sends the message once it is back. */
const ACCEPTED = /^(?:0: Accepted|3: Queued|Sent\.)/;

/** By the start of the answer, since one HTTP status can have several meanings. */
const REFUSALS: Record<string, CodeRule> = {
	'Authorization failed': [
		'auth_failed',
		"Kannel did not accept the username and password. Copy them from its sendsms-user group into the credential again, and check that group's user-allow-ip.",
	],
	'Not routable': [
		'not_allowed',
		'Kannel has no link that takes this number. Check the prefixes in its smsc groups.',
	],
	'Number(s) has/have been denied': [
		'blocked',
		"Kannel's white list or black list refuses this number. Change the list to send to it.",
	],
	'Sender missing': [
		'sender_rejected',
		"Kannel has no sender for this message. Fill in 'Sender', or set default-sender in its sendsms-user group.",
	],
	'Temporal failure': [
		'rate_limited',
		"Kannel's queue is full. Check its link to the operator, and run these rows again.",
		{ retryable: true, runWide: true },
	],
};

const REPORTS: StatusTable = {
	1: STATUS.delivered,
	2: { status: 'failed', reason: 'undeliverable', detail: 'The operator could not deliver it.' },
	4: STATUS.buffered,
	8: STATUS.sent,
	16: { status: 'failed', reason: 'undeliverable', detail: 'The operator refused the message.' },
};

function check({ cost, sender }: Wording, { maxSegments }: Credentials): void {
	const limit = numberOf(maxSegments) ?? 1;
	if (cost.segments > limit) {
		throw new Fault(
			'too_long',
			`The text takes ${counted(cost.segments, 'segment')}, and Kannel would cut it after ${limit}. Shorten it, or raise both max-messages in Kannel and 'Max Segments' in the credential.`,
		);
	}
	if (/[^ -~]/.test(sender)) {
		throw new Fault(
			'sender_rejected',
			`The sender ${quoted(sender)} has a character that Kannel cannot take. Use plain letters and digits.`,
		);
	}
}

/** Kannel fills in each code that starts with a percent sign, and reads two of them as one. */
function reportUrl(callbackUrl: string, id: string): string {
	const address = callbackUrl.split('#')[0].replaceAll('%', '%%');
	return `${address}&ref=${id}&type=%d&to=%p&from=%P&answer=%A&ts=%T`;
}

function sendHeaders({ to, sender, cost, callbackUrl, id }: Sms): Record<string, string> {
	return {
		'Content-Type': 'text/plain; charset=UTF-8',
		'X-Kannel-To': to,
		// Without this, Kannel turns what the GSM alphabet lacks into question marks.
		'X-Kannel-Coding': cost.encoding === 'unicode' ? '2' : '0',
		...(sender && { 'X-Kannel-From': sender }),
		...(callbackUrl && {
			'X-Kannel-DLR-Mask': FINAL_REPORTS,
			'X-Kannel-DLR-Url': reportUrl(callbackUrl, id),
		}),
	};
}

function faultOf({ status, body }: HttpResponse): Fault {
	const start = Object.keys(REFUSALS).find((words) => body.startsWith(words));
	if (start && status >= 400) return new Fault(...REFUSALS[start]);
	if (status !== 400) return unreadableResponse(VENDOR, status);
	return new Fault('provider_error', `Kannel refused the request: ${body}`);
}

/** Kannel checks the login first, so a request without a recipient tests it and sends nothing. */
function testConnection(api: Api): Promise<void> {
	const headers = { 'Content-Type': 'text/plain' };
	return api.exchange({ method: 'POST', path: PATH, headers, onlyReads: true }, (response) => {
		const lacksRecipient = /^(?:Wrong sendsms args|Missing receiver)/.test(response.body);
		if (!lacksRecipient) throw faultOf(response);
	});
}

function timeOf({ ts }: Fields): number | null {
	return (numberOf(ts) ?? 0) * 1000 || null;
}

function reportEvent(fields: Fields): ProviderEvent {
	const [messageId, type] = [textOf(fields.ref), textOf(fields.type)];
	// An operator's receipt ends with the start of our text, which may hold a one-time code.
	const answer = textOf(fields.answer)?.replace(/\s*\btext:.*/is, '') ?? null;
	const report = lookUp(REPORTS, type) ?? { detail: 'Kannel gave a report of an unknown type.' };
	const hasCause = report.status === 'failed' && answer;
	const raw = { ...fields, answer };
	return smsReport(
		{ identity: [messageId, type], occurredAtMs: timeOf(fields), raw },
		{
			...report,
			...(hasCause && { detail: `${report.detail} Its answer: ${answer}` }),
			messageId,
			to: fields.to,
			from: fields.from,
			providerCode: type,
		},
	);
}

/** A Unicode reply comes as UTF-16 bytes, which n8n's own reading of the query destroys. */
function replyEvent(fields: Fields, rawQuery: string): ProviderEvent {
	const escaped = /(?:^|&)text=([^&]*)/.exec(rawQuery)?.[1] ?? '';
	const text = decodeFormValueAs(escaped, textOf(fields.charset) ?? '') ?? decodeFormValue(escaped);
	const raw = { ...fields, text };
	const identity = textOf(fields.id) ?? raw;
	const { from, to } = fields;
	return smsReply({ identity, occurredAtMs: timeOf(fields), raw }, { from, to, text });
}

function readCallback(request: CallbackRequest): ProviderEvent[] {
	const fields = callbackFields(request);
	if ('ref' in fields) return [reportEvent(fields)];
	return ['from' in fields ? replyEvent(fields, request.rawQuery) : otherEvent(fields)];
}

export const kannel = plainVendor({
	id: 'kannel',
	name: VENDOR,
	credentialType: 'smsDispatchKannelApi',
	secretFields: ['password', 'callbackSecret'],
	authenticate: ({ username = '', password = '' }) => ({
		headers: { 'X-Kannel-Username': username, 'X-Kannel-Password': password },
	}),
	idField: 'username',
	testConnection,
	send: {
		sender: {
			description: "A number or a name. Leave it blank to use Kannel's default sender.",
			example: 'ACME',
			isOptional: true,
		},
		takesCallbackUrl: true,
		usesOurIds: true,
		check,
		request: ([sms]) => ({ method: 'POST', path: PATH, headers: sendHeaders(sms), body: sms.text }),
		read(response) {
			if (response.status !== 202 || !ACCEPTED.test(response.body)) throw faultOf(response);
			return [{ providerCode: /^\d/.exec(response.body)?.[0] }];
		},
	},
	callbacks: {
		setup: `Reports need no setup. For replies, give Kannel an sms-service group with max-messages = 0, or it texts our answer to the customer. Its get-url is ${URL_WITH_TOKEN}, and then &from=%p&to=%P&text=%b&charset=%C&ts=%T&id=%I`,
		read: readCallback,
	},
});
