// Reads a gateway's reports and replies by the fields that the credential names.
import { mapValues, omit, omitBy, partition, uniqBy } from 'es-toolkit';
import type { CountryCode } from '../../core/countries';
import { fieldsOf, isFields, listOf, textOf } from '../../core/data';
import type { Fields } from '../../core/data';
import { DAY_MS, HOUR_MS } from '../../core/durations';
import { quoted } from '../../core/fault';
import { readConsent } from '../../sms/consent';
import { otherEvent } from '../../sms/events';
import type { FieldsOf, Piece, ProviderEvent } from '../../sms/events';
import { reportedNumber } from '../../sms/phone/number';
import { readableBody, readableForm, withinEventLimit } from '../common/callbacks';
import type { CallbackRequest, Credentials } from '../common/contract';
import { parseJsonOrXml } from '../common/documents';
import { decodeFormValueAs } from '../common/encoding';
import { STATUS } from '../common/smsEvents';
import type { StatusTable } from '../common/smsEvents';
import { fits, readRule, textAt, valuesAt, withRoot } from './rules';
import type { Rule } from './rules';
import { countryOf, mistake, wordsOf } from './settings';

/** A report may repeat the sent text under such a name, and that may hold a one-time code. */
const TEXT_NAMES = /^(?:text|message|msg|body|content)$/i;

const BARE_STOP_LENGTH = 16;

/** A time that ends in :00 may have been rounded. */
const DATE_WITH_SECONDS = /\d{4}.*\d:\d\d:(?!00)\d\d/;
const MAX_TIME_LENGTH = 40;

const FITS_NOTHING =
	"fits none of the credential's fields. Choose Other under 'Trigger On' to see its fields in raw, and copy their names into the credential.";
const UNLISTED_STATUS =
	"has a status that is in none of the credential's lists. Its delivery event has the word in providerCode. Add that to the right list.";
const FITS_BOTH =
	"has the fields of both a report and a reply. Give 'Reply: Only When' in the credential a rule that fits only replies.";

const REPORTS: StatusTable = {
	deliveredWords: STATUS.delivered,
	failedWords: STATUS.failed,
	pendingWords: { status: 'pending', detail: 'The message is on its way.' },
};

/** Once any field of a group is filled in, these are needed too. */
const GROUPS: Array<{ prefix: RegExp; needs: Record<string, string> }> = [
	{
		prefix: /^report|Words$/,
		needs: { reportStatusField: 'Report: Status Field', deliveredWords: 'Report: Delivered Words' },
	},
	{
		prefix: /^reply/,
		needs: { replyFromField: 'Reply: Phone Field', replyTextField: 'Reply: Text Field' },
	},
];

interface CallbackRules {
	credentials: Credentials;
	country: CountryCode | undefined;
	isReply: Rule;
}

/** One report or reply. */
interface Entry {
	document: Fields;
	request: CallbackRequest;
}

export function readCallbackRules(credentials: Credentials): CallbackRules {
	for (const { prefix, needs } of GROUPS) {
		const missing = Object.keys(needs).find((field) => credentials[field] === undefined);
		if (missing && Object.keys(credentials).some((field) => prefix.test(field)))
			throw mistake(needs[missing], 'is blank, but the fields beside it need it. Fill it in.');
	}
	const { reportStatusField, reportIdField, reportToField, replyPieceFields } = credentials;
	if (reportStatusField && !reportIdField && !reportToField) {
		throw mistake(
			'Report: Message ID Field',
			"is blank, so no report could find its message. Fill in it or 'Report: Phone Field'.",
		);
	}
	if (replyPieceFields && wordsOf(replyPieceFields).length !== 3) {
		throw mistake(
			'Reply: Piece Fields',
			"needs three names with commas: the shared reference, the piece's number, and the total.",
		);
	}
	const isReply = readRule('Reply: Only When', credentials.replyWhen);
	return { credentials, country: countryOf(credentials), isReply };
}

function meaningOf(word: string | null, credentials: Credentials): FieldsOf<'delivery'> | null {
	const isListed = (field: string): boolean =>
		wordsOf(credentials[field]?.toLowerCase()).includes(word?.toLowerCase() ?? '');
	return REPORTS[Object.keys(REPORTS).find(isListed) ?? ''] ?? null;
}

/** Whether the value is a date with its second, or a Unix time of the last or next day. */
function isExactTime(value: unknown, nowMs: number): boolean {
	const text = textOf(value) ?? '';
	const isNear = (ms: number): boolean => Math.abs(ms - nowMs) < DAY_MS;
	if (text.length > MAX_TIME_LENGTH) return false;
	return DATE_WITH_SECONDS.test(text) || isNear(Number(text)) || isNear(Number(text) * 1000);
}

/** Without an ID or a time, a repeat cannot be told from a second STOP, so each one counts. */
function identityOf(id: string | null, { document, request }: Entry): unknown {
	if (id !== null) return id;
	const hasTime = Object.values(document).some((one) => isExactTime(one, request.receivedAtMs));
	return hasTime ? document : [document, request.receivedAtMs];
}

function reportEvent(entry: Entry, word: string, rules: CallbackRules): ProviderEvent {
	const { credentials, country } = rules;
	const messageId = textAt(entry, credentials.reportIdField);
	const partId = textAt(entry, credentials.reportPartField);
	const cause = textAt(entry, credentials.reportCauseField);
	const meaning = meaningOf(word, credentials) ?? {
		detail: `The status ${quoted(word)} is in none of the credential's lists. Add it to the right one, such as 'Report: Failed Words'.`,
	};
	return {
		type: 'delivery',
		identity: [identityOf(messageId ?? partId, entry), partId, word],
		occurredAtMs: entry.request.receivedAtMs,
		raw: withoutText(entry.document, credentials),
		...(partId && { part: { id: partId } }),
		fields: {
			...meaning,
			...(meaning.status === 'failed' && cause && { detail: `${meaning.detail} Cause: ${cause}` }),
			messageId,
			to: reportedNumber(textAt(entry, credentials.reportToField), country),
			service: 'sms',
			channel: 'sms',
			providerCode: word,
		},
	};
}

function withoutText(value: unknown, credentials: Credentials): unknown {
	if (Array.isArray(value)) return value.map((inner) => withoutText(inner, credentials));
	if (typeof value !== 'object' || value === null) return value;
	const isText = (inner: unknown, name: string): boolean =>
		typeof inner === 'string' &&
		(TEXT_NAMES.test(name) || name === credentials.replyTextField?.split('.').at(-1));
	const kept = omitBy(fieldsOf(value), isText);
	return mapValues(kept, (inner) => withoutText(inner, credentials));
}

/** A text in a query or a form is read again from its bytes, if they may not be UTF-8. */
function replyText(entry: Entry, { replyTextField = '', replyCharset }: Credentials): string {
	const text = textOf(valuesAt(entry.document, replyTextField)[0]) ?? '';
	if (replyCharset === undefined) return text;
	const charset = textAt(entry, replyCharset) ?? replyCharset;
	const { body, rawQuery } = entry.request;
	const pair = `${body}&${rawQuery}`.split('&').find((one) => one.startsWith(`${replyTextField}=`));
	if (!pair) return text;
	return decodeFormValueAs(pair.slice(replyTextField.length + 1), charset) ?? text;
}

function pieceOf(entry: Entry, { replyPieceFields }: Credentials): Piece | null {
	const [reference, index, count] = wordsOf(replyPieceFields).map((field) => textAt(entry, field));
	if (!reference || !index || !(Number(count) > 1)) return null;
	return { reference, index: Number(index), count: Number(count) };
}

function replyEvent(entry: Entry, { credentials, country }: CallbackRules): ProviderEvent {
	const from = reportedNumber(textAt(entry, credentials.replyFromField), country);
	const to = reportedNumber(textAt(entry, credentials.replyToField), country);
	const text = replyText(entry, credentials);
	const piece = pieceOf(entry, credentials);
	return {
		type: 'reply',
		identity: [identityOf(textAt(entry, credentials.replyIdField), entry), from, text, piece],
		occurredAtMs: entry.request.receivedAtMs,
		raw: entry.document,
		...(piece && { piece }),
		fields: { from, to, text },
	};
}

/** Users can leave Other events out, so a description that misses something also gives an alert. */
function unreadAlert({ request }: Entry, cause: string): ProviderEvent {
	return {
		type: 'alert',
		identity: [cause, Math.floor(request.receivedAtMs / HOUR_MS)],
		occurredAtMs: request.receivedAtMs,
		raw: null,
		fields: {
			subject: 'callbacks_unread',
			detail: `Reports, replies or STOPs may be missed, because a callback from the gateway ${cause}`,
		},
	};
}

/** A report may repeat our own text with its "Reply STOP", but that is never so short. */
function isBareStop(text: string): boolean {
	const { optOut } = readConsent(text, { wholeReplies: [], openers: [] });
	return optOut && text.length <= BARE_STOP_LENGTH;
}

function eventsOf(entry: Entry, rules: CallbackRules): ProviderEvent[] {
	const { credentials, isReply } = rules;
	const word = textAt(entry, credentials.reportStatusField);
	const text = textAt(entry, credentials.replyTextField);
	const isListed = meaningOf(word, credentials) !== null;
	const hasReplyFields = text !== null && textAt(entry, credentials.replyFromField) !== null;
	if (hasReplyFields && (isReply.length > 0 ? fits(isReply, entry) : !isListed))
		return [replyEvent(entry, rules)];
	if (word === null) {
		// A provider's check of the address has no fields.
		const isCheck = Object.keys(entry.document).length === 0;
		return [otherEvent(entry.document), ...(isCheck ? [] : [unreadAlert(entry, FITS_NOTHING)])];
	}
	const report = reportEvent(entry, word, rules);
	if (!isListed) return [report, unreadAlert(entry, UNLISTED_STATUS)];
	if (!hasReplyFields || isReply.length > 0) return [report];
	return [isBareStop(text) ? replyEvent(entry, rules) : report, unreadAlert(entry, FITS_BOTH)];
}

/** Each entry of a list also has the fields around the list, and those of the query. */
function entriesOf({ query, body }: CallbackRequest, listField: string | undefined): Fields[] {
	const inBody = /^\s*[{[<]/.test(body)
		? withRoot(readableBody(body, parseJsonOrXml), body)
		: Object.fromEntries(readableForm(body));
	const listed = listField ? valuesAt(inBody, listField).filter(isFields) : [];
	const around = listed.length > 0 ? omitBy(fieldsOf(inBody), isObject) : {};
	return withinEventLimit(listed.length > 0 ? listed : listOf(inBody)).map((entry) => ({
		...omit(query, ['token']),
		...around,
		...fieldsOf(entry),
	}));
}

function isObject(value: unknown): boolean {
	return typeof value === 'object';
}

export function readCallback(request: CallbackRequest, credentials: Credentials): ProviderEvent[] {
	// Throws on a mistake in the credential, so that the gateway keeps the callback and tries again.
	const rules = readCallbackRules(credentials);
	const all = entriesOf(request, credentials.callbackListField).flatMap((document) =>
		eventsOf({ document, request }, rules),
	);
	const [alerts, events] = partition(all, ({ type }) => type === 'alert');
	return [...events, ...uniqBy(alerts, ({ identity }) => String(identity))];
}
