// These are stored formats: any change would make the log forget whom it protects.
import { hash as digest, randomInt } from 'node:crypto';
import { phoneKey } from '../../sms/phone/identity';

export function hash(...parts: unknown[]): string {
	return digest('sha256', JSON.stringify(parts), 'base64url').slice(0, 22);
}

/** PostgreSQL takes neither a NUL nor half a surrogate pair. */
export function storable(text: string): string {
	return text.replace(/[\0\p{Cs}]/gu, '\ufffd');
}

export function personKey(number: string): string {
	return hash('person', phoneKey(number));
}

/** A campaign's name as its send-once keys hash it. */
export function campaignKey(name: string): string {
	const plain = name.normalize('NFKC').toLowerCase().replace(/\s+/g, ' ');
	return plain.replace(/^./u, (first) => first.toUpperCase());
}

/** Stands for the wording of every one-time code. A hash of its text would give the code away. */
export const CODE_WORDING = 'code';

/** Campaigns with the same key are one campaign. */
export function campaignNameKey(name: string): string {
	return hash('campaign', campaignKey(storable(name).replace(/\s/g, '')));
}

/** For a key that only has to tell one person's messages apart. */
export function shortHash(...parts: unknown[]): string {
	return hash(...parts).slice(0, 10);
}

export function wordingKey(person: string, wording: string): string {
	return shortHash('wording', person, wording);
}

/** A send-once key holds in its campaign, or without one in its node. */
export function onceKey(
	key: string,
	person: string,
	{ logName, campaign, node }: { logName: string; campaign: string | null; node: string },
): string {
	const scope = campaign === null ? ['node', node] : ['campaign', campaignKey(campaign)];
	return shortHash('once', logName, scope, key, person);
}

/** A vendor may give a caller-made id back in another case. */
export function messageKey(owner: string, messageId: string | null): string | null {
	return messageId === null ? null : hash('message', owner, messageId.toLowerCase());
}

export function eventKey(owner: string, eventId: string): string {
	return hash('event', owner, eventId);
}

/** `trigger` names the workflow and the node. */
export function triggerKey(trigger: string): string {
	return hash('listener', trigger);
}

const FIVE_DIGITS = 36 ** 5;
let counter = 0;

/** Ids from one process sort by age. A leading letter keeps a spreadsheet from seeing a number. */
export function idMaker(nowMs: number): () => string {
	const digits = (number: number, width: number): string =>
		number.toString(36).padStart(width, '0');
	const [time, random] = [digits(Math.floor(nowMs), 9), digits(randomInt(FIVE_DIGITS), 5)];
	return () => `m${time}${digits(counter++ % FIVE_DIGITS, 5)}${random}`;
}
