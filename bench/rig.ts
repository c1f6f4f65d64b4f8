import { join } from 'node:path';
import type { INode, INodeCredentials, INodeParameters } from 'n8n-workflow';
import { findProvider } from '../nodes/providers/registry';
import { installN8n } from '../launcher/install';
import { waitFor } from '../launcher/processes';
import { N8nServer } from '../launcher/server';
import { actionNode, builtIn, chain, locator, urlOf, webhookNode } from '../launcher/workflows';
import { TWILIO_NUMBER } from './vendors';
import type { Row, Vendor, Vendors } from './vendors';

const RUN_TIMEOUT_MS = 900_000;
const PROBE = JSON.stringify(join(__dirname, 'probe.js'));

const SENDS: Record<Vendor, INodeParameters> = {
	smsOnlineGh: {
		operation: 'sendPersonalised',
		sender: locator('ACME'),
		text: 'Hello {$name}. You owe ${$balance}',
	},
	jiguang: { operation: 'sendTemplate', templateId: locator('2001') },
	engageLabSms: { operation: 'sendTemplate', templateId: locator('2001000000000000011') },
	twilio: {
		operation: 'sendPersonalised',
		sender: locator(TWILIO_NUMBER),
		text: 'Hello {$name}. You owe ${$balance}',
	},
};

export interface Run {
	/** n8n's own figure for the node. */
	nodeMs: number;
	sendRequests: number;
}

export interface Probe {
	/** Without the probe's own collections, which n8n's figure would include. */
	elapsedMs: number;
	longestStallMs: number;
	/** Outside a full garbage collection of n8n's heap. */
	longestOwnStallMs: number;
	retainedBytes: number;
}

export interface RigOptions {
	nodesFolder: string;
	vendors: Vendors;
	env?: Record<string, string>;
}

/** A fresh n8n 2 with a 2 GB heap. */
export class Rig {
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

	async sendNode(vendor: Vendor, parameters: INodeParameters = {}): Promise<INode> {
		return actionNode(
			{ resource: 'message', provider: vendor, to: '{$phone}', ...SENDS[vendor], ...parameters },
			await this.credential(vendor),
		);
	}

	/** Gives a function that runs the node on some rows, and checks that every message arrived. */
	async publish(vendor: Vendor, node: INode): Promise<(rows: Row[], key?: string) => Promise<Run>> {
		const { client } = this.server;
		const webhook = webhookNode();
		const split = builtIn('Rows', 'splitOut', 1, { fieldToSplitOut: 'body.rows', options: {} });
		const id = await client.activate(chain(node.name, [webhook, split, node]));
		let runs = 0;
		return async (rows, key) => {
			await fetch(urlOf(client.url, webhook), {
				method: 'POST',
				headers: { 'content-type': 'application/json', connection: 'close' },
				body: JSON.stringify({ rows: key ? rows.map((row) => ({ ...row, key })) : rows }),
			});
			runs++;
			// Asking n8n how far it is would slow it down, so its log is watched instead.
			await waitFor(
				'the run to end',
				() => this.server.log.split(`Finished ${id}`).length > runs,
				RUN_TIMEOUT_MS,
			);
			const { id: executionId, status } = (await client.settled(id, runs, RUN_TIMEOUT_MS))[
				runs - 1
			];
			if (status !== 'success')
				throw new Error(
					`"${node.name}" ended as ${status}: ${(await client.execution(executionId)).error?.message}`,
				);
			const nodeMs = Number(
				[...this.server.log.matchAll(new RegExp(`Finished ${id} (\\d+)`, 'g'))][runs - 1][1],
			);
			return { nodeMs, sendRequests: await this.vendors.checkAndReset(vendor, rows) };
		};
	}

	lastProbe(): Probe {
		return JSON.parse([...this.server.log.matchAll(/^PROBE (.*)$/gm)].at(-1)?.[1] ?? '') as Probe;
	}
}
