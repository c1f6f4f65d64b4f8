// https://www.twilio.com/docs/messaging/api/message-resource#create-a-message-resource
import { memoize, once } from 'es-toolkit';
import { fieldsOf, textOf } from '../../core/data';
import type { Fields } from '../../core/data';
import { Fault, quoted } from '../../core/fault';
import type { Api, Credentials } from '../common/contract';
import type { SenderCheck } from '../common/freeText';
import { nullIfUnread } from '../common/responses';
import type { SenderSignature } from '../common/reviewedResource';
import { accountPath, getAll } from './api';

const SERVICE_SID = /^MG[\da-f]{32}$/i;
const SHORT_CODE = /^\d{3,6}$/;
const WRITTEN_NUMBER = /^[\d\s().+-]{7,25}$/;
const NAME = /^(?=.*[a-z])[a-z\d &+_.-]{1,11}$/i;
const TWILIO_HOST = /^(?:https:\/\/)?api((?:\.[a-z\d-]+)*\.twilio\.com)\/*$/i;

interface From {
	type: 'number' | 'shortCode' | 'name' | 'messagingService';
	value: string;
}

export function readSender(text: string): From {
	if (SERVICE_SID.test(text)) return { type: 'messagingService', value: text };
	if (SHORT_CODE.test(text)) return { type: 'shortCode', value: text };
	// A sheet drops the plus. Adding one is safe, since Twilio takes only the account's own numbers.
	if (WRITTEN_NUMBER.test(text)) return { type: 'number', value: `+${text.replace(/\D/g, '')}` };
	if (NAME.test(text)) return { type: 'name', value: text };
	throw new Fault(
		'sender_rejected',
		`${quoted(text)} cannot be a sender at Twilio. In 'Sender', give one of your Twilio numbers, the SID of a Messaging Service, or a name of up to 11 plain letters and digits.`,
	);
}

/** Messaging Services have a host of their own. Any other Base URL has to serve both. */
function messagingOrigin({ baseUrl = 'api.twilio.com' }: Credentials): string | undefined {
	const domain = TWILIO_HOST.exec(baseUrl)?.[1];
	return domain && `https://messaging${domain}`;
}

type ListedSender = SenderSignature & { type: From['type'] };

function listed(type: From['type'], id: unknown, raw: Fields): ListedSender {
	const [signatureId, label] = [textOf(id), textOf(raw.friendly_name)];
	const name =
		type === 'messagingService' ? `${label ?? signatureId} (Messaging Service)` : signatureId;
	return { signatureId, name, type, reviewStatus: null, reviewNote: null, raw };
}

/** Twilio has no list of sender names, since most countries need no registration for them. */
export async function listSenders(api: Api): Promise<ListedSender[]> {
	const list = async (path: string, key: string, origin?: string): Promise<Fields[]> =>
		await getAll(api, { path, key, origin });
	const numbersPath = accountPath(api.credentials, 'IncomingPhoneNumbers');
	const numbers = await list(numbersPath, 'incoming_phone_numbers');
	const shortCodes = await list(accountPath(api.credentials, 'SMS/ShortCodes'), 'short_codes');
	const services = await list('/v1/Services', 'services', messagingOrigin(api.credentials));
	return [
		...numbers
			.filter(({ capabilities }) => fieldsOf(capabilities).sms !== false)
			.map((raw) => listed('number', raw.phone_number, raw)),
		...shortCodes.map((raw) => listed('shortCode', raw.short_code, raw)),
		...services.map((raw) => listed('messagingService', raw.sid, raw)),
	];
}

export function senderCheck(api: Api): SenderCheck {
	const readList = once(() => listSenders(api).catch(nullIfUnread));
	return memoize(async (sender: string) => {
		const { type, value } = readSender(sender);
		const senders = await readList();
		if (type === 'name' || !senders?.length) return false;
		if (senders.some(({ signatureId }) => signatureId === value)) return true;
		throw new Fault(
			'sender_rejected',
			`${quoted(value)} is not among the senders of this Twilio account. Pick one from the list in 'Sender'.`,
		);
	});
}
