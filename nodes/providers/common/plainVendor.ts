// Makes a provider of a vendor that has one send call, a report and a reply.
import { randomUUID } from 'node:crypto';
import { memoize } from 'es-toolkit';
import type { Fault } from '../../core/fault';
import type { PhoneNumber } from '../../sms/phone/number';
import { standardCost } from '../../sms/text/segments';
import type { Cost } from '../../sms/text/segments';
import type { Content } from '../../sms/text/content';
import { locatorField } from '../../fields/fields';
import { filledText, requiredText } from '../../fields/inputs';
import type { Input, Inputs } from '../../fields/inputs';
import { plainCallbacks, withToken } from './callbackProof';
import type { PlainCallbacks } from './callbackProof';
import type {
	Account,
	AccountProvider,
	Api,
	Composer,
	ComposeRules,
	Credentials,
	HttpRequest,
	HttpResponse,
	Message,
	Operation,
	Outcome,
	Sender,
	SendOperation,
} from './contract';
import { callbackUrl, finalText, freeTextOperations, webAddress } from './freeText';
import { balanceOperation } from './operations';
import type { Balance } from './operations';
import { leftOutOfResponse, outcomesOf } from './responses';

const CONCURRENCY = 5;
const USUAL_BATCH_SIZE = 1000;
/** Stands for our ID in a dry run, which makes none. */
const PREVIEW_ID = '00000000-0000-0000-0000-000000000000';

/** A row's message, before it has a recipient. */
export interface Wording {
	text: string;
	/** Its `encoding` and `segments`. */
	cost: Cost;
	/** Empty where there is none. */
	sender: string;
	/** Where its reports should go, with our secret if that is needed. Null if none are wanted. */
	callbackUrl: string | null;
}

export interface Sms extends Wording {
	/** E.164, with the plus. */
	to: string;
	/** A UUID that we made. With `usesOurIds`, the log has it before the request leaves. */
	id: string;
}

export interface PlainSend {
	/** The Sender field. Absent where a message has no sender. */
	sender?: { description: string; example: string; isOptional?: true };
	/** False where the address for reports is set only at the vendor. */
	takesCallbackUrl: boolean;
	/** Set where the request carries `id`, and the vendor's reports give it back. */
	usesOurIds?: boolean | ((credentials: Credentials) => boolean);
	/** Absent for one message in a request. A batch shares its sender and callback URL. */
	batch?: { size: number; sharesText: boolean };
	queue?: SendOperation['queue'];
	refuseNumber?(number: PhoneNumber, credentials: Credentials): Fault | null;
	/** Throws a Fault for a message that must not go. It runs in a dry run too. */
	check?(wording: Wording, credentials: Credentials): void;
	/** A sentence for a dry run's result. Secrets in it are masked. */
	preview?(sms: Sms, credentials: Credentials): string;
	request(batch: Sms[], credentials: Credentials): HttpRequest;
	/**
	 * One outcome for each message, in the batch's order, or undefined if the response leaves it out.
	 * Throws a Fault that holds for the whole request.
	 */
	read(response: HttpResponse, batch: Sms[], credentials: Credentials): Array<Outcome | undefined>;
}

export interface PlainVendor
	extends
		Pick<AccountProvider, 'id' | 'name' | 'credentialType' | 'secretFields'>,
		Pick<
			Account,
			| 'baseUrl'
			| 'authenticate'
			| 'testConnection'
			| 'testPassed'
			| 'idField'
			| 'sharedId'
			| 'poller'
		> {
	/** Needed only where `authenticate` does not tell one account from another. */
	keyOf?: Account['keyOf'];
	send: PlainSend;
	callbacks: PlainCallbacks;
	readBalance?(api: Api): Promise<Balance>;
}

type RowValues = { content: Content; sender?: string; callbackUrl?: string };

function senderField({ isOptional, ...words }: NonNullable<PlainSend['sender']>): Input<string> {
	const field = locatorField({ displayName: 'Sender', name: 'sender', ...words });
	return isOptional ? filledText({ ...field, required: false }) : requiredText(field);
}

function composerOf(
	{ name, send, callbacks }: PlainVendor,
	{ credentials }: Api,
	{ replaceLookalikes, dryRun }: ComposeRules,
): Composer<RowValues, Wording> {
	const addressOf = memoize((url: string) => {
		if (url === '') return null;
		return callbacks.signature?.isEnough ? webAddress(url).href : withToken(url, credentials, name);
	});
	return {
		refuseNumber: (number) => send.refuseNumber?.(number, credentials) ?? null,
		compose({ content, sender = '', callbackUrl: url = '' }) {
			const { text } = finalText(content, replaceLookalikes);
			const cost = standardCost(text);
			const payload = { text, cost, sender, callbackUrl: addressOf(url.trim()) };
			send.check?.(payload, credentials);
			const preview = (to: string): string =>
				send.preview?.({ ...payload, to, id: PREVIEW_ID }, credentials) ?? '';
			return {
				text,
				cost,
				fingerprint: text,
				batchKey: JSON.stringify([sender, url, send.batch?.sharesText ? text : null]),
				approvalKey: sender,
				isOneWay: /\p{L}/u.test(sender),
				...(dryRun && { preview }),
				payload,
			};
		},
	};
}

function smsOf({ to, draft, messageId }: Message<Wording>): Sms {
	return { ...draft.payload, to, id: messageId ?? randomUUID() };
}

/** The connection decides on a repeat only for a fault that is thrown. */
function throwIfWholeFailed(outcomes: Outcome[]): Outcome[] {
	const [{ fault, messageId }] = outcomes;
	const isWhole =
		outcomes.length === 1 ? !messageId : outcomes.every((one) => one.fault?.retryable);
	if (fault && isWhole) throw fault;
	return outcomes;
}

function senderOf({ name, send }: PlainVendor, api: Api): Sender<Wording> {
	const { credentials } = api;
	const { usesOurIds } = send;
	const makesIds = typeof usesOurIds === 'function' ? usesOurIds(credentials) : usesOurIds;
	return {
		makeId: makesIds ? () => randomUUID() : undefined,
		async send(messages) {
			const batch = messages.map(smsOf);
			// Some gateways send by GET, which would otherwise be repeated as a harmless read.
			const request = { ...send.request(batch, credentials), onlyReads: false };
			const outcomes = await api.exchange(request, (response) => {
				const read = send.read(response, batch, credentials);
				return throwIfWholeFailed(
					batch.map((_, index) => read[index] ?? { fault: leftOutOfResponse(name) }),
				);
			});
			return outcomesOf(messages, (_, index) => outcomes[index]);
		},
	};
}

function sendOperations(vendor: PlainVendor): Operation[] {
	const { sender, takesCallbackUrl, batch, queue } = vendor.send;
	const size = batch?.size ?? 1;
	return freeTextOperations<Inputs, Inputs, Wording>({
		inputs: sender ? { sender: senderField(sender) } : {},
		options: takesCallbackUrl ? { callbackUrl } : {},
		// An option with another default than the usual one would need a whole Options list of its own.
		batchSize: { initial: size, max: size, isFixed: size !== USUAL_BATCH_SIZE },
		concurrency: CONCURRENCY,
		queue,
		billsGsm: true,
		composer: (api, rules) => composerOf(vendor, api, rules),
		sender: (api) => senderOf(vendor, api),
	});
}

export function plainVendor(vendor: PlainVendor): AccountProvider {
	const { id, name, credentialType, secretFields, callbacks, readBalance } = vendor;
	const { baseUrl, authenticate, testConnection, testPassed, idField, sharedId, poller } = vendor;
	return {
		id,
		name,
		credentialType,
		secretFields,
		account: {
			baseUrl,
			// These vendors send everywhere, so a guess at a number's country could text a stranger.
			defaultCountry: '',
			authenticate,
			keyOf: vendor.keyOf ?? ((credentials) => JSON.stringify(authenticate(credentials))),
			testConnection,
			testPassed,
			idField,
			sharedId,
			poller,
			operations: [
				...sendOperations(vendor),
				...(readBalance ? [balanceOperation(readBalance)] : []),
			],
			lookups: {},
		},
		callbacks: plainCallbacks(callbacks),
	};
}
