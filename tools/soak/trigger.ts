// A published trigger: the product's own worker and its own taking of callbacks, in a process that can crash.
import { clearInterval } from 'node:timers';
import { once } from 'es-toolkit';
import type { AccountProvider } from '../../nodes/providers/common/contract';
import { publishEvent } from '../../nodes/providers/common/events';
import { takeCallback } from '../../nodes/receive/callbacks';
import type { TriggerRules } from '../../nodes/receive/triggerRules';
import type { ProviderEvent, SmsEvent } from '../../nodes/sms/events';
import type { Log } from '../../nodes/store/log';
import { Worker } from '../../nodes/worker/worker';
import { openAs } from './credential';
import type { Credential } from './credential';
import type { Actor } from './stage';
import { connect } from './vendor';
import type { Vendor } from './vendor';
import type { World } from './world';

const CLOCK_AHEAD_MS = 5000;

export type Heard = Pick<ProviderEvent, 'type' | 'fields' | 'identity'>;

interface Setup {
	world: World;
	vendor: Vendor;
	credential: Credential;
	kind: 'callback' | 'poll';
}

class Process implements Actor {
	readonly crashPercent = 2;

	isDead?: true;

	private readonly provider: AccountProvider;

	private readonly rules: TriggerRules;

	private worker?: Worker;

	/** The jobs of a tick share one lookup of the account, as they do in n8n. */
	private openLog = this.sharedLookup();

	constructor(
		readonly name: string,
		private readonly setup: Setup,
	) {
		const { world, vendor, kind } = setup;
		this.provider = vendor.providerFor(this);
		this.rules = {
			trigger: `trigger of ${vendor.name}`,
			kind,
			url: null,
			provider: this.provider,
			credentials: {},
			isTest: false,
			events: ['delivery', 'reply', 'alert'],
			deliveryStatuses: [],
			optOutKeywords: [],
			notOptOutKeywords: world.broken === 'keywords' ? ['STOP'] : [],
			allowedIps: null,
			maxAgeHours: 1,
			allowUnverified: false,
			oneBodyPerSignature: false,
			dropDuplicates: true,
			includeRaw: false,
			sharesExecutions: world.stage.chance.percent(70),
			openLog: () => this.openLog(),
			connect: () => connect(this.provider),
			warn: (message) => !this.isDead && world.stage.story.push(`${name} warns: ${message}`),
		};
	}

	async tick(): Promise<void> {
		this.openLog = this.sharedLookup();
		if (!this.worker) {
			const { rules, start } = this;
			this.worker = new Worker({ readRules: async () => rules, start }, rules);
			const starting = this.worker.start();
			// The seed decides when it ticks, and not its timer.
			clearInterval(this.worker['timer']);
			await starting.catch(() => {});
		}
		await this.worker.tick();
	}

	/** Gives whether the vendor got its 200. */
	async callBack(heard: Heard): Promise<boolean> {
		const { rules, start } = this;
		const read = { ...heard, occurredAtMs: Date.now(), raw: null } as ProviderEvent;
		const events = [publishEvent(read, { ...rules, secrets: [], verified: true })];
		// Time passes for a crashed process too, or its wait would never end.
		const pause = (): Promise<void> =>
			this.setup.world.stage.step({ name: this.name }, 'waits for more callbacks', () => {});
		return await this.sharedLookup()()
			.then((log) => takeCallback({ events, signature: null, log, rules, start, pause }))
			.catch(() => false);
	}

	private sharedLookup(): () => Promise<Log> {
		return once(async () => {
			const { world, credential } = this.setup;
			const log = await openAs(this, credential, world);
			if (world.broken !== 'clock') return log;
			const ahead =
				(call: Log['read']): Log['read'] =>
				(work) =>
					call((tx) => work({ ...tx, nowMs: tx.nowMs + CLOCK_AHEAD_MS }));
			return { ...log, read: ahead(log.read), write: ahead(log.write) };
		});
	}

	private readonly start = async (events: SmsEvent[]): Promise<boolean> => {
		const { stage, started, broken } = this.setup.world;
		const storing = stage.step(this, `starts the workflow with ${events.length}`, () => {
			if (stage.goesWrong(10)) return false;
			started.push(...events);
			return true;
		});
		return (await storing) || broken === 'handover';
	};
}

/** n8n comes back after each crash. */
export class Trigger {
	private process?: Process;

	private starts = 0;

	constructor(
		private readonly name: string,
		private readonly setup: Setup,
	) {}

	tick(): Promise<void> {
		return this.running().tick();
	}

	/** At some later step. */
	async callBack(heard: Heard): Promise<boolean> {
		const { world, vendor } = this.setup;
		await world.stage.step(vendor, `calls back ${JSON.stringify(heard.fields)}`, () => {});
		return await this.running().callBack(heard);
	}

	private running(): Process {
		if (this.process && !this.process.isDead) return this.process;
		return (this.process = new Process(`${this.name} (${++this.starts})`, this.setup));
	}
}
