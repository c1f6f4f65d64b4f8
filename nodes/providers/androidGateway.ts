// https://docs.sms-gate.app/features/sending-messages/ and https://docs.sms-gate.app/features/webhooks/
import { createHmac } from 'node:crypto';
import { omit } from 'es-toolkit';
import { readCountry } from '../core/countries';
import type { CountryCode } from '../core/countries';
import { epochMsOf, fieldsOf, listOf, lookUp, numberOf, textOf } from '../core/data';
import type { Fields } from '../core/data';
import { DAY_MS } from '../core/durations';
import { Fault } from '../core/fault';
import { otherEvent } from '../sms/events';
import type { ProviderEvent } from '../sms/events';
import { reportedNumber } from '../sms/phone/number';
import { callbackFields } from './common/callbackProof';
import { sameSecret } from './common/callbacks';
import type {
	Api,
	CallbackRequest,
	Credentials,
	HttpResponse,
	Outcome,
	PollPage,
	PollRequest,
} from './common/contract';
import { parseJson } from './common/documents';
import { plainVendor } from './common/plainVendor';
import { lookupPages, oldestFirst } from './common/polling';
import { jsonOf, jsonRequest, pathSegment, unreadableResponse } from './common/responses';
import { basicAuthorization, byAuthorization } from './common/secrets';
import { smsReport, STATUS } from './common/smsEvents';
import type { StatusTable } from './common/smsEvents';

const VENDOR = 'SMS Gateway for Android';
const INBOX_PAGE = 500;
/** A reply keeps the time when it was written, even if the phone was off for days. */
const INBOX_OVERLAP_MS = 4 * DAY_MS;

/** By a message's state in lower case, which also ends the name of its event. */
const REPORTS: StatusTable = {
	pending: { status: 'pending', detail: 'The message is waiting for your phone.' },
	processed: { status: 'pending', detail: 'Your phone is about to send the message.' },
	sent: STATUS.sent,
	delivered: STATUS.delivered,
	failed: { status: 'failed', reason: 'undeliverable', detail: 'The message did not arrive.' },
	cancelling: { status: 'pending', detail: 'Your phone was asked to cancel the message.' },
	cancelled: { status: 'cancelled', reason: 'cancelled', detail: 'The message was cancelled.' },
};

function faultOf(response: HttpResponse): Fault {
	const { status } = response;
	const said = textOf(jsonOf(response).message);
	if (status === 401) {
		return new Fault(
			'auth_failed',
			`${VENDOR} did not accept the username and password. Copy them from the app's Home tab into the credential again.`,
		);
	}
	if (status === 503 && said?.includes('queue limits exceeded')) {
		const detail = `Your phone is not sending what waits for it (${said}). Bring it online, and run these rows again.`;
		return new Fault('provider_unreachable', detail);
	}
	if (status !== 400 || said === null) return unreadableResponse(VENDOR, status);
	if (/phone number/i.test(said))
		return new Fault('invalid_number', `${VENDOR} refused the number: ${said}. Correct it.`);
	return new Fault('provider_error', `${VENDOR} refused the request: ${said}`);
}

function readSend(response: HttpResponse, id: string): Outcome {
	const answer = jsonOf(response);
	// Each ID is new, so only an earlier try of this request can have used it.
	if (response.status === 409 && textOf(answer.message)) return {};
	if (response.status >= 300 || answer.id !== id) throw faultOf(response);
	const providerCode = textOf(answer.state);
	if (providerCode !== 'Failed') return { providerCode };
	const cause = textOf(fieldsOf(listOf(answer.recipients)[0]).error) ?? 'it gave no cause';
	throw new Fault('provider_error', `${VENDOR} refused the message: ${cause}`, { providerCode });
}

function readList(response: HttpResponse): Fields[] {
	const { value } = parseJson(response.body);
	if (response.status !== 200 || !Array.isArray(value)) throw faultOf(response);
	return value.map(fieldsOf);
}

function reportEvent(state: string, payload: Fields, raw: unknown): ProviderEvent {
	const [messageId, cause] = [textOf(payload.messageId), textOf(payload.reason)];
	const report = lookUp(REPORTS, state) ?? { detail: 'The app gave an unknown state.' };
	const fields = {
		...report,
		...(cause && { detail: `${report.detail} Your phone said: ${cause}` }),
		messageId,
		to: payload.recipient ?? payload.phoneNumber,
		providerCode: state,
		segments: numberOf(payload.partsCount),
	};
	const occurredAtMs = epochMsOf(payload[`${state}At`]);
	return smsReport({ identity: [messageId, state], occurredAtMs, raw }, fields);
}

function replyEvent(payload: Fields, raw: unknown, { country }: Credentials): ProviderEvent {
	const home = country?.toUpperCase() as CountryCode | undefined;
	const from = reportedNumber(textOf(payload.sender ?? payload.phoneNumber), home);
	const to = reportedNumber(textOf(payload.recipient), home);
	const [text, occurredAtMs] = [textOf(payload.message) ?? '', epochMsOf(payload.receivedAt)];
	// The callback and the inbox give one reply different IDs.
	const identity = [from, Math.floor((occurredAtMs ?? 0) / 1000), text];
	return { type: 'reply', identity, occurredAtMs, raw, fields: { from, to, text } };
}

function readCallback(request: CallbackRequest, credentials: Credentials): ProviderEvent[] {
	const raw = callbackFields(request);
	const [payload, id] = [fieldsOf(raw.payload), textOf(raw.id)];
	const state = /^sms:(\w+)$/.exec(textOf(raw.event) ?? '')?.[1] ?? '';
	if (state === 'received') return [replyEvent(payload, raw, credentials)];
	if (!lookUp(REPORTS, state)) return [otherEvent(raw)];
	const report = reportEvent(state, payload, raw);
	// Each part of a long text is reported as delivered, and only the event's ID tells them apart.
	return [state === 'delivered' && id ? { ...report, part: { id } } : report];
}

function lookUpReport(api: Api, messageId: string): Promise<ProviderEvent[]> {
	return api.exchange(jsonRequest('GET', `/messages/${pathSegment(messageId)}`), (response) => {
		if (response.status === 404) return [];
		const message = omit(jsonOf(response), ['textMessage', 'message']);
		const name = textOf(message.state);
		if (response.status !== 200 || name === null) throw faultOf(response);
		const [state, time] = [name.toLowerCase(), fieldsOf(message.states)[name]];
		// The recipient's number is left out, since the relay replaces it with a hash.
		const reason = fieldsOf(listOf(message.recipients)[0]).error;
		return [reportEvent(state, { messageId, reason, [`${state}At`]: time }, message)];
	});
}

/** Only the phone's own server has an inbox. A relay answers 501, and an old app 404. */
async function readInbox(api: Api, sinceMs: number): Promise<ProviderEvent[]> {
	const path = `/inbox?type=SMS&from=${new Date(sinceMs).toISOString()}&limit=${INBOX_PAGE}`;
	const texts: Fields[] = [];
	for (let offset = 0; texts.length === offset; offset += INBOX_PAGE) {
		const page = await api.exchange(jsonRequest('GET', `${path}&offset=${offset}`), (response) =>
			[404, 501].includes(response.status) ? [] : readList(response),
		);
		texts.push(...page);
	}
	// With our own number in it, a reply would be dropped as another program's: no report names it.
	return texts.map((raw) => {
		const payload = { sender: raw.sender, message: raw.contentPreview, receivedAt: raw.createdAt };
		return replyEvent(payload, raw, api.credentials);
	});
}

async function* pages(api: Api, request: PollRequest): AsyncIterable<PollPage> {
	const sinceMs = numberOf(request.cursor?.sinceMs) ?? request.sinceMs;
	const cursor = { ...request.cursor, sinceMs: Math.max(sinceMs, api.now() - INBOX_OVERLAP_MS) };
	yield { events: oldestFirst(await readInbox(api, sinceMs)), cursor };
	yield* lookupPages(api, { ...request, cursor }, lookUpReport);
}

export const androidGateway = plainVendor({
	id: 'androidGateway',
	name: VENDOR,
	credentialType: 'smsDispatchAndroidGatewayApi',
	secretFields: ['password', 'signingKey'],
	baseUrl: 'https://api.sms-gate.app/3rdparty/v1',
	...byAuthorization(({ username, password }) => basicAuthorization(username, password)),
	idField: 'username',
	testConnection: (api) => api.exchange(jsonRequest('GET', '/webhooks'), readList),
	// No batches: the app's limits and delays count a request once, however many numbers it has.
	send: {
		takesCallbackUrl: false,
		usesOurIds: true,
		// Without the country, a STOP from a local number would match nobody.
		check: (_, { country = '' }) => void readCountry(country, 'Country of the SIM'),
		request: ([{ id, to, text }], { deviceId, simNumber }) => ({
			...jsonRequest('POST', '/messages', {
				id,
				phoneNumbers: [to],
				textMessage: { text },
				withDeliveryReport: true,
				deviceId,
				simNumber: numberOf(simNumber) || undefined,
			}),
			// An ID is unique only on one phone, and a request that names none goes to any of them.
			isIdempotent: deviceId !== undefined,
		}),
		read: (response, [{ id }]) => [readSend(response, id)],
	},
	callbacks: {
		setup:
			"Add the Production URL from 'Webhook URLs' above as a webhook of the app, once for each of sms:received, sms:delivered, sms:failed and sms:cancelled. Copy the app's Signing Key into the credential.",
		signature: {
			keyField: 'signingKey',
			keyLabel: 'Signing Key',
			isEnough: true,
			isValid({ headers, body }, key) {
				const signed = body + textOf(headers['x-timestamp']);
				const expected = createHmac('sha256', key).update(signed).digest('hex');
				return sameSecret(headers['x-signature'], expected);
			},
			signedAtMs: ({ headers }) => Number(headers['x-timestamp']) * 1000,
		},
		read: readCallback,
	},
	poller: { inBulk: false, pages },
});
