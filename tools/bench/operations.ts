// Every operation but a plain send, at a usual size and at ten times that. The node makes all the data.
import { chunk } from 'es-toolkit';
import type { IDataObject, INodeCredentials, INodeParameters } from 'n8n-workflow';
import { fieldsOf } from '../../nodes/core/data';
import { DAY_MS } from '../../nodes/core/durations';
import { findProvider } from '../../nodes/providers/registry';
import type { Postgres } from '../launcher/postgres';
import { chain, triggerNode, urlOf } from '../launcher/workflows';
import { offlineSimulators } from './callbacks';
import { spread } from './figures';
import type { Figure } from './figures';
import { postAll } from './peers';
import type { Probe, Rig } from './rig';
import { timeFigure } from './sending';
import { makeRows } from './vendors';
import type { Row, Vendor } from './vendors';

const USUAL = 2000;
const MAX_GROWTH = 12;
const MAX_STALL_MS = 200;
const EVENTS_PER_CALLBACK = 1000;

/** The first schedules and takes back by itself. The second has replies. */
const [GHANA, REPLYING] = ['smsOnlineGh', 'engageLabSms'] as const;

interface Step {
	/** A step without it only makes data for the next ones. */
	work?: string;
	vendor?: Vendor;
	parameters: INodeParameters;
	rows?: object[];
	/** Reads a count from the items, which must be `expected`. */
	count?(items: IDataObject[]): unknown;
	expected?: number;
}

function onLog(operation: string, more: INodeParameters): INodeParameters {
	return { resource: 'log', operation, options: { refresh: false }, ...more };
}

function onList(operation: string, to = '{$phone}'): INodeParameters {
	return { resource: 'optOut', operation, to };
}

function withStatus(status: string): Step['count'] {
	return (items) => items.filter(({ sms }) => fieldsOf(sms).status === status).length;
}

/** They need nothing in the log. */
function rowSteps(rows: Row[]): Step[] {
	const all = { rows, expected: rows.length };
	const preview = { ...all, count: withStatus('preview') };
	const text = 'For {$name:list} you owe {$balance:sum}';
	return [
		{
			work: 'Phone Numbers, Check',
			parameters: { resource: 'phoneNumber', operation: 'check', to: '{$phone}' },
			...all,
		},
		{
			work: 'Phone Numbers, Extract',
			parameters: { resource: 'phoneNumber', operation: 'extract', text: 'Call {$phone} today' },
			...all,
		},
		{
			work: 'A dry run, with its summary',
			parameters: { options: { dryRun: true, summaryOutput: true } },
			...preview,
		},
		{
			work: 'A dry run in families of three',
			parameters: { text, options: { dryRun: true, groupByNumber: true } },
			...preview,
			rows: rows.map((row, index) => ({ ...row, phone: rows[Math.floor(index / 3)].phone })),
		},
	];
}

/** On a question to everyone, in campaigns of 500, which every second person has answered. */
function readingSteps(size: number): Step[] {
	const all = (filters: INodeParameters): INodeParameters => ({ returnAll: true, filters });
	const steps: Step[] = [
		{
			work: 'Get Many, no answer',
			parameters: onLog('getAll', all({ answer: 'none' })),
			expected: size / 2,
		},
		{
			work: 'Get Many, the newest of a state',
			parameters: onLog('getAll', { filters: { state: 'pending' } }),
			expected: 50,
		},
		{
			work: 'Summarise by campaign',
			parameters: onLog('summarise', { options: { refresh: false, groupBy: 'campaign' } }),
			expected: size / 500,
		},
		{ work: 'The inbox, its newest', parameters: onLog('getReplies', {}), expected: 50 },
		{ work: 'The inbox, all', parameters: onLog('getReplies', all({})), expected: size / 2 },
	];
	return steps.map((step) => ({ ...step, vendor: REPLYING }));
}

/** They leave nothing waiting and nobody opted out, so they can be repeated. */
function changingSteps(rows: Row[]): Step[] {
	const all = { rows, expected: rows.length };
	const few = rows.filter((_, index) => index % 100 === 0);
	const sendAt = new Date(Date.now() + DAY_MS).toISOString();
	const hold = (heldBy: string): INodeParameters => ({
		campaign: 'Later',
		options: { sendAt, heldBy },
	});
	const cancelled = (items: IDataObject[]): number =>
		items.reduce((sum, item) => sum + Number(item.cancelled), 0);
	const cancel = { parameters: onLog('cancel', { campaign: 'Later' }), count: cancelled };
	return [
		{ parameters: hold('n8n'), rows },
		{ work: 'Cancel a campaign that n8n holds', ...cancel, expected: rows.length },
		{ parameters: hold('provider'), rows },
		{
			work: 'Cancel one number in 100 at the provider',
			parameters: onLog('cancel', { to: '{$phone}' }),
			...{ rows: few, count: cancelled, expected: few.length },
		},
		{ work: 'Cancel the rest at the provider', ...cancel, expected: rows.length - few.length },
		{ work: 'Opt-outs, Add', parameters: onList('add'), ...all },
		{ work: 'Opt-outs, Get Many for each row', parameters: onList('getAll'), ...all },
		{ work: 'Opt-outs, the whole list', parameters: onList('getAll', ''), expected: rows.length },
		{ work: 'Opt-outs, Remove', parameters: onList('remove'), ...all },
		{ work: 'Erase', parameters: onLog('erase', { to: '{$phone}' }), ...all },
	];
}

/** A log of its own for one size, with a published trigger for each vendor. */
class Office {
	private readonly credentials: Partial<Record<Vendor, INodeCredentials>> = {};

	constructor(
		private readonly rig: Rig,
		readonly size: number,
	) {}

	/** Gives the trigger's address. */
	async open(vendor: Vendor): Promise<string> {
		const { client } = this.rig.server;
		const credentials = await client.addCredential(findProvider(vendor)?.credentialType ?? '', {
			...this.rig.vendors.credentials[vendor],
			logName: `size ${this.size}`,
		});
		this.credentials[vendor] = credentials;
		const trigger = triggerNode({ provider: vendor, events: [] }, credentials);
		await client.activate(chain('Worker', [trigger]));
		return urlOf(client.url, trigger);
	}

	async run({
		work,
		vendor = GHANA,
		parameters,
		rows = [{}],
	}: Step): Promise<() => Promise<IDataObject[]>> {
		const more = { credentials: this.credentials[vendor], ...(work && { name: 'Probed' }) };
		const send = await this.rig.sendNode(vendor, parameters, more);
		const node = parameters.resource
			? { ...send, parameters: { provider: vendor, ...parameters } }
			: send;
		return (await (await this.rig.timed(node))(rows)).items;
	}

	async askAndHear(): Promise<void> {
		const url = await this.open(REPLYING);
		// EngageLab takes many numbers in a request only where they get the same text.
		const rows = makeRows(REPLYING, this.size).map(({ phone, name }, index) => ({
			...{ phone, pupil: name, name: 'Parent', balance: '5' },
			form: `Form ${Math.floor(index / 500)}`,
		}));
		const options = { choices: 'Yes, No', batchSize: 500 };
		await this.run({ vendor: REPLYING, parameters: { campaign: '{$form}', options }, rows });

		const simulator = (await offlineSimulators())[REPLYING];
		const replies = rows
			.filter((_, index) => index % 2 === 0)
			.map(({ phone }) => simulator.buildCallback('uplink_message', { to: phone, text: 'Yes' }));
		// Its signature does not cover the body, so the rows of many callbacks can be joined.
		const posts = chunk(replies, EVENTS_PER_CALLBACK).map((some) => {
			const events = some.flatMap(({ body }) => fieldsOf(JSON.parse(body)).rows);
			return { ...some[0], url, body: JSON.stringify({ total: events.length, rows: events }) };
		});
		await postAll(posts, 1);
	}

	/** Fetching the items takes longer than most steps, so only the warm-up checks them. */
	async round(probes: Map<string, Probe[]> | 'warm-up'): Promise<void> {
		const rows = makeRows(GHANA, this.size);
		for (const step of [...rowSteps(rows), ...readingSteps(this.size), ...changingSteps(rows)]) {
			const items = await this.run(step);
			const { work, expected, count = ({ length }): number => length } = step;
			if (!work) continue;
			if (probes !== 'warm-up') {
				probes.set(work, [...(probes.get(work) ?? []), this.rig.lastProbe()]);
				continue;
			}
			const found = count(await items());
			if (found !== expected) throw new Error(`"${work}" gave ${found}, and not ${expected}.`);
		}
	}
}

function figureOf(work: string, large: Probe[], usual: Probe[]): Figure {
	const times = [large, usual].map((some) => some.map(({ elapsedMs }) => elapsedMs));
	const { result, target, ...figure } = timeFigure(work, times, MAX_GROWTH);
	const stallMs = Math.max(...large.map(({ longestStallMs }) => longestStallMs));
	const megabytes = large.map(({ retainedBytes }) => retainedBytes / 1e6);
	return {
		...figure,
		result: `${result}, longest stall ${Math.round(stallMs)} ms, keeps ${spread(megabytes, 'MB')}`,
		target: {
			text: `${target?.text}, no stall over ${MAX_STALL_MS} ms`,
			met: target?.met === true && stallMs <= MAX_STALL_MS,
		},
	};
}

/** A round has many runs, so there is one for every three rounds of the other parts. */
export async function operations(
	rig: Rig,
	rounds: number,
	postgres: Postgres | null,
): Promise<Figure[]> {
	const database = postgres ? 'PostgreSQL' : 'SQLite';
	const [large, usual] = [new Map<string, Probe[]>(), new Map<string, Probe[]>()];
	for (const [size, probes] of [
		[USUAL, usual],
		[10 * USUAL, large],
	] as const) {
		const office = new Office(rig, size);
		await office.open(GHANA);
		await office.askAndHear();
		if (size === USUAL) await office.round('warm-up');
		for (let done = 0; done < rounds; done += 3) await office.round(probes);
	}
	return [...large].map(([work, probes]) =>
		figureOf(`${database}: ${work}, 20,000 beside 2,000`, probes, usual.get(work) ?? []),
	);
}
