import { join } from 'node:path';
import type { IDataObject, INode, INodeCredentials, INodeParameters } from 'n8n-workflow';
import { findProvider } from '../../nodes/providers/registry';
import { itemsOf } from '../launcher/client';
import { installN8n } from '../launcher/install';
import { waitFor } from '../launcher/processes';
import { N8nServer } from '../launcher/server';
import { actionNode, builtIn, chain, locator, urlOf, webhookNode } from '../launcher/workflows';
import { TWILIO_NUMBER } from './vendors';
import type { Row, Vendor, Vendors } from './vendors';

const RUN_TIMEOUT_MS = 900_000;
const PROBE = JSON.stringify(join(__dirname, 'probe.js'));

const DRAGGED_TEXT = '=Hello {{ $json.name }}. You owe ${{ $json.balance }}';

const SENDS: Record<Vendor, INodeParameters> = {
	smsOnlineGh: {
		operation: 'sendPersonalised',
		sender: locator('ACME'),
		text: DRAGGED_TEXT,
	},
	jiguang: { operation: 'sendTemplate', templateId: locator('2001') },
	engageLabSms: { operation: 'sendTemplate', templateId: locator('2001000000000000011') },
	infobip: { operation: 'sendPersonalised', sender: locator('ACME'), text: DRAGGED_TEXT },
	kannel: { operation: 'sendPersonalised', sender: locator('ACME'), text: DRAGGED_TEXT },
	httpGateway: { operation: 'sendPersonalised', sender: locator('ACME'), text: DRAGGED_TEXT },
	twilio: {
		operation: 'sendPersonalised',
		sender: locator(TWILIO_NUMBER),
		text: DRAGGED_TEXT,
	},
};

export interface Timing {
	/** n8n's own figure for the node. */
	nodeMs: number;
	startedAtMs: number;
	/** From the node's end until n8n has saved the execution. */
	saveMs: number;
	items(): Promise<IDataObject[]>;
}

export interface Run extends Timing {
	sendRequests: number;
}

export interface Probe {
	/** Leaves out the garbage collections that the probe forces, which n8n's figure includes. */
	elapsedMs: number;
	longestStallMs: number;
	/** The longest stall that was not during a full garbage collection. */
	longestOwnStallMs: number;
	retainedBytes: number;
}

export interface RigOptions {
	nodesFolder: string;
	vendors: Vendors;
	env?: Record<string, string>;
}

/** What a measurement runs on: a new n8n 2 with a 2 GB heap, and the simulators. */
export class Rig {
	private sends = 0;

	private constructor(
		readonly server: N8nServer,
		readonly vendors: Vendors,
	) {}

	static async use<T>(
		{ nodesFolder, vendors, env }: RigOptions,
		work: (rig: Rig) => Promise<T>,
	): Promise<T> {
		const server = await N8nServer.start({
			installation: await installN8n(2),
			nodesFolder,
			env: {
				NODE_OPTIONS: `--max-old-space-size=2048 --expose-gc --require ${PROBE}`,
				EXTERNAL_HOOK_FILES: join(__dirname, 'hooks.js'),
				// The rows arrive as one request.
				N8N_PAYLOAD_SIZE_MAX: '64',
				...env,
			},
		});
		return await work(new Rig(server, vendors)).finally(() => server.stop());
	}

	credential(vendor: Vendor): Promise<INodeCredentials> {
		return this.server.client.addCredential(
			findProvider(vendor)?.credentialType ?? '',
			this.vendors.credentials[vendor],
		);
	}

	/** A send with default settings, and with columns dragged into To and Text. */
	async sendNode(
		vendor: Vendor,
		parameters: INodeParameters = {},
		more: Partial<INode> = {},
	): Promise<INode> {
		return actionNode(
			{
				resource: 'message',
				provider: vendor,
				to: '={{ $json.phone }}',
				...SENDS[vendor],
				...parameters,
			},
			await this.credential(vendor),
			more,
		);
	}

	/** Publishes the node. Returns a function that runs it on some rows, and times it. */
	async timed(node: INode): Promise<(rows: object[]) => Promise<Timing>> {
		const { client } = this.server;
		const webhook = webhookNode();
		const split = builtIn('Rows', 'splitOut', 1, { fieldToSplitOut: 'body.rows', options: {} });
		const id = await client.activate(chain(node.name, [webhook, split, node]));
		const times = (): string[][] => [
			...this.server.log.matchAll(new RegExp(`Finished ${id} (.*\\})`, 'g')),
		];
		return async (rows) => {
			const runs = times().length + 1;
			await fetch(urlOf(client.url, webhook), {
				method: 'POST',
				headers: { 'content-type': 'application/json', connection: 'close' },
				body: JSON.stringify({ rows }),
			});
			// Asking n8n how far it is would slow it down, so its log is watched instead.
			await waitFor('the run to end', () => times().length === runs, RUN_TIMEOUT_MS);
			const last = (await client.settled(id, runs, RUN_TIMEOUT_MS))[runs - 1];
			const items = async (): Promise<IDataObject[]> =>
				itemsOf(await client.execution(last.id), node.name);
			if (last.status === 'success') return { ...JSON.parse(times()[runs - 1][1]), items };
			const { error } = await client.execution(last.id);
			throw new Error(`"${node.name}" ended as ${last.status}: ${error?.message}`);
		};
	}

	/** Like `timed`, for a send. Each run also checks that every message arrived. */
	async publish(vendor: Vendor, node: INode): Promise<(rows: Row[]) => Promise<Run>> {
		const run = await this.timed(node);
		return async (rows) => {
			// Each run gets new texts, or the log would skip them as duplicates.
			const serial = ++this.sends;
			const fresh = rows.map((row) => ({ ...row, name: `R${serial}${row.name}` }));
			const timing = await run(fresh);
			return { ...timing, sendRequests: await this.vendors.checkAndReset(vendor, fresh) };
		};
	}

	lastProbe(): Probe {
		return JSON.parse([...this.server.log.matchAll(/^PROBE (.*)$/gm)].at(-1)?.[1] ?? '') as Probe;
	}
}
