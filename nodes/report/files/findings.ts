// One pass over a report's messages, which keeps the little that a page shows.
import type { LoggedReply } from '../loggedMessages';
import type { Reason } from '../../core/reasons';
import { loggedGroup } from '../../sms/text/rowGroup';
import { listed, namedRows, sheetRowNumber } from '../rowNumbers';
import type { ReportedMessage, Standing } from '../overview';
import { isProblem } from './words';

const MAX_EXAMPLES = 3;
const MAX_SAMPLES = 4;
const MAX_REPLIES = 6;
/** Longer texts are counted with these. */
export const MAX_LENGTH = 4;

export interface Cause {
	readonly standing: Standing;
	readonly reason: Reason | null;
	readonly messages: ReportedMessage[];
	/** The first few whose details differ. */
	readonly examples: ReportedMessage[];
}

export class Findings {
	private readonly causesByKey = new Map<string, Cause>();

	private readonly firstTexts: ReportedMessage[] = [];

	private longest?: ReportedMessage;

	private firstUnicode?: ReportedMessage;

	/** How many messages take each number of segments. */
	readonly lengths = new Map<number, number>();

	readonly unicode = { messages: 0, characters: new Set<string>() };

	/** The latest few. */
	readonly replies: Array<LoggedReply & { message: ReportedMessage }> = [];

	/** Those that offered choices and got no answer. */
	readonly unanswered: ReportedMessage[] = [];

	/** Those that wait for their time, or in a dry run would. */
	readonly waiting: ReportedMessage[] = [];

	count = 0;

	/** The commonest first. */
	get causes(): Cause[] {
		return [...this.causesByKey.values()].sort((a, b) => b.messages.length - a.messages.length);
	}

	/** The first text, the dearest kinds, and then the next ones. */
	get samples(): ReportedMessage[] {
		const [first, ...next] = this.firstTexts;
		const candidates = [first, this.longest, this.firstUnicode, ...next].flatMap(
			(message) => message ?? [],
		);
		return candidates
			.filter(({ sms }, index) => candidates.findIndex((c) => c.sms.text === sms.text) === index)
			.slice(0, MAX_SAMPLES);
	}

	add(message: ReportedMessage): void {
		const { standing, sms } = message;
		this.count++;
		if (sms.sendAt && (standing === 'scheduled' || standing === 'preview'))
			this.waiting.push(message);
		if (sms.answer === null && standing !== 'scheduled' && sms.reason !== 'cancelled')
			this.unanswered.push(message);
		if (isProblem(standing)) this.addProblem(message);
		const wasTaken = standing === 'undelivered' && ['accepted', 'scheduled'].includes(sms.status);
		if (!isProblem(standing) || standing === 'unknown' || wasTaken) this.addText(message);
		for (const reply of sms.replies ?? []) {
			this.replies.push({ ...reply, message });
			this.replies.sort((a, b) => b.receivedAt.localeCompare(a.receivedAt)).splice(MAX_REPLIES);
		}
	}

	private addProblem(message: ReportedMessage): void {
		const { standing, sms } = message;
		const key = `${standing} ${sms.reason}`;
		const cause = this.causesByKey.get(key) ?? {
			standing,
			reason: sms.reason,
			messages: [],
			examples: [],
		};
		this.causesByKey.set(key, cause);
		cause.messages.push(message);
		const { examples } = cause;
		if (examples.length < MAX_EXAMPLES && examples.every((e) => e.sms.detail !== sms.detail))
			examples.push(message);
	}

	private addText(message: ReportedMessage): void {
		const { text, segments, encoding, unicodeCharacters } = message.sms;
		const length = Math.min(segments ?? 1, MAX_LENGTH);
		this.lengths.set(length, (this.lengths.get(length) ?? 0) + 1);
		if (encoding === 'unicode') this.unicode.messages++;
		for (const character of unicodeCharacters ?? []) this.unicode.characters.add(character);
		if (text === null) return;

		const { firstTexts } = this;
		if (firstTexts.length < MAX_SAMPLES && firstTexts.every(({ sms }) => sms.text !== text))
			firstTexts.push(message);
		if ((segments ?? 1) > (this.longest?.sms.segments ?? 1)) this.longest = message;
		if (encoding === 'unicode') this.firstUnicode ??= message;
	}
}

/** A family's text has several rows. */
function rowNumbersOf({ rowNumber, columns }: ReportedMessage): number[] {
	const shared = loggedGroup(columns)?.flatMap((row) => sheetRowNumber(row) ?? []) ?? [];
	return [Number(rowNumber), ...shared];
}

/** By their rows, or by their phone numbers where some have no row number. */
export function whoIn(messages: readonly ReportedMessage[], limit: number): string {
	if (messages.every(({ rowNumber }) => rowNumber !== null))
		return namedRows(messages.flatMap(rowNumbersOf), limit);
	const numbers = messages.slice(0, Math.ceil(limit / 3)).flatMap(({ sms }) => sms.to ?? []);
	return numbers.length > 0 ? listed(numbers, messages.length - numbers.length) : '';
}
