import { randomUUID } from 'node:crypto';
import { fieldsOf, lookUp, textOf } from '../../sms/data';
import type { Fields } from '../../sms/data';
import { Fault, quoted } from '../../sms/fault';
import { remember } from '../../sms/remember';
import { finishContent } from '../../sms/text/content';
import type { Content } from '../../sms/text/content';
import { standardCost } from '../../sms/text/segments';
import { codeFault, leftOutOfReply } from '../common/replies';
import type { Api, Draft, Message, Outcome, Row, Sender } from '../types';
import { call, entriesOf, JSON_TYPE, statusCode, XML } from './api';
import { FAILED_STATUSES, OPEN_OR_GOOD_STATUSES, VENDOR } from './codes';
import { messageType, shareableForm, vendorTemplate, writeSendRequest } from './wire';
import type { RequestFormat, SendRequest } from './wire';

const MESSAGE_ID = /^[A-Za-z0-9-]{30,40}$/;

/** All that the messages of one request have in common. */
type Envelope = Pick<SendRequest, 'type' | 'sender' | 'callback'> & { template: string | null };

interface Payload {
	envelope: Envelope;
	values: readonly string[];
}

export interface SenderRules {
	personalised: boolean;
	replaceLookalikes: boolean;
}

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

function withToken(url: string, secret: string | undefined): string {
	if (secret === undefined) {
		throw new Fault(
			'invalid_setting',
			"'Callback URL' needs a 'Callback Secret' in the SMSOnlineGH credential, so that the trigger can trust the reports. Enter a long random text there.",
		);
	}
	if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) {
		throw new Fault(
			'invalid_setting',
			"'Callback URL' is not a web address. Paste the Production URL of an SMS Dispatch Trigger.",
		);
	}
	const target = new URL(url);
	target.searchParams.set('token', secret);
	return target.href;
}

function readMessageId(row: Row): string | undefined {
	if (!row.isSet('options.messageId')) return undefined;
	const id = row.required('options.messageId', 'Message ID');
	if (MESSAGE_ID.test(id)) return id;
	throw new Fault(
		'invalid_value',
		`The message ID ${quoted(id)} is not 30 to 40 letters, digits and hyphens. Use a UUID, or remove 'Message ID' to have one made.`,
	);
}

export class SmsOnlineGhSender implements Sender<Payload> {
	/** JSON ids are unconfirmed, so that format carries only those that the user asks for. */
	readonly makeId: (() => string) | undefined;

	private readonly format: RequestFormat;

	private readonly envelopes = new Map<string, { batchKey: string; envelope: Envelope }>();

	private readonly callbackUrl = remember((url: string) =>
		withToken(url, this.api.credentials.callbackSecret),
	);

	constructor(
		private readonly api: Api,
		private readonly rules: SenderRules,
	) {
		const { requestFormat } = api.credentials;
		this.format = requestFormat === 'json' || requestFormat === 'form' ? requestFormat : 'xml';
		this.makeId = this.format === 'json' ? undefined : randomUUID;
	}

	compose(row: Row): Draft<Payload> {
		const sender = row.required('sender', 'Sender');
		const url = row.text('options.callbackUrl').trim();
		const accept = row.text('options.callbackFormat') === 'xml' ? XML : JSON_TYPE;
		const callback = url === '' ? null : { url: this.callbackUrl(url), accept };

		const content = finishContent(this.readContent(row), {
			replaceLookalikes: this.rules.replaceLookalikes,
			keepLiterals: false,
		});
		const { text } = content;
		if (text.trim() === '')
			throw new Fault(
				'missing_value',
				"The text is blank. Fill in 'Text', or the column that it comes from.",
			);
		const cost = standardCost(text);
		const type = messageType(cost.encoding === 'unicode', row.flag('options.flash'));
		const shared = shareableForm(content, this.format);
		const template = shared && vendorTemplate(shared.literals);

		const key = [type, sender, url, accept, template ?? '', template === null ? text : ''].join(
			'\0',
		);
		let group = this.envelopes.get(key);
		if (!group)
			this.envelopes.set(
				key,
				(group = { batchKey: key, envelope: { type, sender, callback, template } }),
			);
		return {
			text,
			cost,
			wording: text,
			batchKey: group.batchKey,
			approval: sender,
			messageId: readMessageId(row),
			payload: { envelope: group.envelope, values: shared?.values ?? [] },
		};
	}

	async send(batch: Array<Message<Payload>>): Promise<Outcome[]> {
		const [{ draft, sendAtMs }] = batch;
		const { template, ...envelope } = draft.payload.envelope;
		// A lone personalised row keeps its template, so that a scheduled one can gain recipients.
		const oneText =
			draft.payload.values[0] === draft.wording.trim() &&
			batch.every((message) => message.draft.wording === draft.wording);
		const plain = template === null || oneText;
		const request: SendRequest = {
			...envelope,
			text: plain ? draft.wording : template,
			literal: template === null,
			sendAtMs,
			destinations: batch.map((message) => ({
				number: message.to.slice(1),
				id: message.messageId ?? undefined,
				values: plain ? undefined : [...message.draft.payload.values],
			})),
		};
		return this.readOutcomes(
			batch,
			await call(this.api, 'message/sms/send', writeSendRequest(request, this.format)),
		);
	}

	private readContent(row: Row): Content {
		if (this.rules.personalised) return row.content('text');
		const text = row.text('text');
		if (/\{\$[\p{L}_]|\{\{\s*\$/u.test(text)) {
			this.api.warn(
				"The text holds a placeholder, which 'Send' leaves as it is. To fill it in, choose 'Send Personalised'.",
			);
		}
		return { literals: [text], values: [] };
	}

	/** The reply's order is its own, so each message is found by its id or its number. */
	private readOutcomes(batch: Array<Message<Payload>>, data: Fields): Outcome[] {
		const batchId = textOf(data.batch);
		const keyOf = (id: unknown, to: unknown): string | undefined =>
			this.makeId ? textOf(id)?.toLowerCase() : textOf(to)?.replace('+', '');
		const listed = new Map(
			entriesOf(data.destinations, 'item')
				.map(fieldsOf)
				.map((entry) => [keyOf(entry.id, entry.to), entry]),
		);
		return batch.map((message) => {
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
}
