// What a report's page and its CSV are made from, for a send and for the log alike.
import { counted } from '../core/fault';
import type { Fields } from '../core/data';
import type { SendResult } from '../sms/result';
import type { LoggedMessage } from './loggedMessages';
import type { LogTotals, Spending } from './totals';

/** A send's status, or a logged message's state. */
export type Standing = SendResult['status'] | LoggedMessage['sms']['state'];

export interface ReportedMessage {
	readonly rowNumber: number | null;
	readonly columns: Readonly<Fields>;
	readonly standing: Standing;
	readonly sms: Omit<SendResult, 'unicodeCharacters' | 'dryRun'> &
		Partial<Pick<SendResult, 'unicodeCharacters'>> &
		Partial<Pick<LoggedMessage['sms'], 'state' | 'sentAt' | 'replies' | 'answer'>>;
}

export interface Overview extends Spending {
	readonly kind: 'dryRun' | 'send' | 'log';
	readonly campaign: string | null;
	/** It counts only the messages that are in no campaign. */
	readonly isOutsideCampaigns?: boolean;
	readonly providerName: string;
	/** When it was made, and the span that it counts, as the user reads a time. */
	readonly madeAt: string;
	readonly since?: string;
	readonly until?: string;
	/** For the times of waiting messages. */
	readonly zone: string;
	readonly counts: Partial<Record<Standing, number>>;
	/** How many of the scheduled messages the log should have sent by now. */
	readonly overdue?: number;
	/** Whether some segments were guessed. */
	readonly estimated: boolean;
	readonly replies?: { count: number; optOuts: number };
	readonly answers?: LogTotals['answers'];
	/** What became of a test send, which is a dry run only for the list. */
	readonly testNote?: string;
	readonly warnings?: readonly string[];
	/** In the order of sending. The log still counts messages that it can no longer list, so these can be fewer. */
	eachMessage(visit: (message: ReportedMessage) => void): Promise<void>;
}

export function overdueNotice(count: number): string {
	return `${counted(count, 'scheduled message')} should have gone by now. Check that a trigger for this account is published, and that n8n can reach the provider.`;
}

export function totalOf(counts: Overview['counts']): number {
	return Object.values(counts).reduce((sum, count) => sum + count, 0);
}

export const NOTHING_LOGGED =
	'The log has no such messages for this account. Check the spelling of the campaign.';
