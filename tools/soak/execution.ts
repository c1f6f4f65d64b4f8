import { fieldsOf } from '../../nodes/core/data';
import type { Fields } from '../../nodes/core/data';
import { Table } from '../../nodes/editor/read/table';
import type { SendOperation } from '../../nodes/providers/common/contract';
import type { ResultLine } from '../../nodes/report/lines';
import type { SendResult } from '../../nodes/sms/result';
import { cancelWaiting } from '../../nodes/SmsDispatch/operations/cancelWaiting';
import type { Run } from '../../nodes/SmsDispatch/operations/run';
import { send } from '../../nodes/SmsDispatch/operations/send';
import { contentOf } from '../../nodes/store/content';
import { openAs } from './credential';
import type { Credential } from './credential';
import type { Actor } from './stage';
import { clock, connect, unused } from './vendor';
import type { Vendor } from './vendor';
import type { World } from './world';

export type Sent = Fields & { sms: SendResult };

function ignoringOptOuts(parameters: Fields): Fields {
	return { ...parameters, options: { ...fieldsOf(parameters.options), ignoreOptOuts: true } };
}

/** One execution of a workflow, with the node's own operations. */
export class Execution implements Actor {
	readonly crashPercent = 4;

	readonly name: string;

	isDead?: true;

	constructor(private readonly world: World) {
		this.name = `execution ${++world.executions}`;
	}

	async send(
		vendor: Vendor,
		parameters: Fields,
		rows: readonly Fields[],
		credential = vendor.credential,
	): Promise<Sent[]> {
		if (rows.length === 0) return [];
		const { violations, broken } = this.world;
		const given = broken === 'stop' ? ignoringOptOuts(parameters) : parameters;
		const run = this.runOf(credential, given, rows);
		const provider = vendor.providerFor(this);
		const report = await send(run, provider, provider.account.operations[0] as SendOperation);
		if (this.isDead) throw new Error('A crashed execution gives no rows.');
		const lines = report.lines as ResultLine[];
		if (lines.length !== rows.length || lines.some(({ rowIndex }, index) => rowIndex !== index))
			violations.push(`lost row: ${lines.length} results for ${rows.length} rows`);
		const sent = lines.map(({ rowIndex, result }) => ({
			...rows[rowIndex],
			sms: result as SendResult,
		}));
		if (fieldsOf(parameters.options).sendAt) return sent;
		sent.forEach(({ sms }, index) => {
			// A repeat within the run points to the earlier row, whose verdict stands for both.
			const isRepeat =
				sms.reason === 'duplicate' && sent.slice(0, index).some((row) => row.sms.to === sms.to);
			if (!isRepeat) this.checkVerdict(sms);
		});
		return sent;
	}

	/** Gives the references of the messages that it says it has cancelled. */
	async cancel(vendor: Vendor, to: string): Promise<unknown[]> {
		const [run, provider] = [this.runOf(vendor.credential, {}, []), vendor.providerFor(this)];
		const log = await run.openLog(provider);
		const outcomes = await cancelWaiting({ run, provider, log }, { to: [to] });
		const cancelled = [...outcomes.values()].flatMap((outcome) => outcome.cancelled);
		return cancelled.map((message) => contentOf(message)?.reference);
	}

	private runOf(credential: Credential, parameters: Fields, rows: readonly Fields[]): Run {
		const source = {
			parameters,
			rows,
			zone: 'UTC',
			nowMs: Date.now(),
			evaluate: unused,
			rowsOf: unused,
			isOnlyOrigin: unused,
			warn() {},
		};
		return {
			byHand: false,
			nodeKey: `${this.name} ${credential.name}`,
			table: new Table(source),
			clock,
			isAgentTool: false,
			failsNode: false,
			alwaysOutputs: false,
			file: unused,
			connect: async (provider) => connect(provider),
			openLog: () => openAs(this, credential, this.world),
			newQuestion: unused,
			keyStore: null,
		};
	}

	/** Whoever reads one of these takes the message for sent. */
	private checkVerdict({ status, reason, to }: SendResult): void {
		const saysSent = status === 'accepted' || reason === 'already_sent' || reason === 'duplicate';
		if (saysSent && this.world.takenFor(String(to)).length === 0)
			this.world.violations.push(`lost row: ${to} is ${reason ?? status}, and never went`);
	}
}

export function execute(world: World, workflow: (execution: Execution) => Promise<unknown>): void {
	const execution = new Execution(world);
	world.watch(execution, workflow(execution));
}
