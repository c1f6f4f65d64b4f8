import { join } from 'node:path';
import { ROOT } from '../launcher/packaging';
import { start, waitFor } from '../launcher/processes';
import type { RecordedRequest } from '../simulators';

export const LATENCY_MS = 50;

const HEADERS = { connection: 'close' };

const PREFIXES = {
	smsOnlineGh: '+233241',
	jiguang: '+8613810',
	engageLabSms: '+2348021',
	twilio: '+233241',
	infobip: '+233241',
	kannel: '+233241',
	httpGateway: '+233241',
};

export const TWILIO_NUMBER = '+14155550100';

export type Vendor = keyof typeof PREFIXES;

export interface Row {
	phone: string;
	name: string;
	balance: string;
}

export function makeRows(vendor: Vendor, count: number): Row[] {
	return Array.from({ length: count }, (_, index) => ({
		phone: PREFIXES[vendor] + String(index).padStart(6, '0'),
		name: `Name${index}`,
		balance: `${index % 1000}.50`,
	}));
}

interface Received {
	phones: Array<[to: string, text: string]>;
	sendRequests: number;
}

/** The simulators, in a process of their own so that their work is not timed as n8n's. */
export class Vendors {
	private constructor(
		private readonly pageUrl: string,
		readonly credentials: Record<Vendor, Record<string, string>>,
	) {}

	static async start(): Promise<Vendors> {
		const script = join(ROOT, 'tools/simulators/serve.ts');
		const { output } = start(process.execPath, ['--import', 'tsx', script, String(LATENCY_MS)], {
			cwd: ROOT,
		});
		const line = await waitFor('the simulators', () => /^\{.*\}$/m.exec(output())?.[0]);
		const { pageUrl, credentials } = JSON.parse(line) as {
			pageUrl: string;
			credentials: Vendors['credentials'];
		};
		return new Vendors(pageUrl, credentials);
	}

	async received(vendor: Vendor): Promise<Received> {
		const response = await fetch(`${this.pageUrl}/api/received`, { headers: HEADERS });
		return ((await response.json()) as Record<Vendor, Received>)[vendor];
	}

	/** When the simulator took its latest message, in epoch milliseconds. */
	async lastTakenAtMs(vendor: Vendor): Promise<number> {
		const response = await fetch(`${this.pageUrl}/api/state`, { headers: HEADERS });
		const states = (await response.json()) as Record<Vendor, { messages: [{ takenAt: number }] }>;
		return states[vendor].messages[0].takenAt;
	}

	/** The send requests since the last reset. */
	async sends(vendor: Vendor): Promise<RecordedRequest[]> {
		const response = await fetch(`${this.pageUrl}/api/sends`, { headers: HEADERS });
		return ((await response.json()) as Record<Vendor, { sends: RecordedRequest[] }>)[vendor].sends;
	}

	async reset(): Promise<void> {
		await fetch(`${this.pageUrl}/api/reset`, { method: 'POST', headers: HEADERS });
	}

	/** Throws unless each phone has its own text once. Returns the number of send requests. */
	async checkAndReset(vendor: Vendor, rows: Row[]): Promise<number> {
		const { phones, sendRequests } = await this.received(vendor);
		await this.reset();
		const texts = new Map(phones);
		const right = rows.filter(({ phone, name, balance }) => {
			const text = texts.get(phone) ?? '';
			return new RegExp(`${name}\\D`).test(text) && text.includes(balance);
		});
		if (phones.length === rows.length && right.length === rows.length) return sendRequests;
		throw new Error(
			`${rows.length} rows gave ${phones.length} messages at ${vendor}, and ${right.length} were right.`,
		);
	}
}
