import { systemClock } from '../../nodes/core/clock';
import { Connection } from '../../nodes/providers/http/connection';
import { faultOf } from '../../nodes/report/lines';
import type { Line, ResultLine } from '../../nodes/report/lines';
import type {
	AccountProvider,
	Credentials,
	Operation,
} from '../../nodes/providers/common/contract';
import { fieldsOf, listOf } from '../../nodes/core/data';
import type { Fields } from '../../nodes/core/data';
import type { SendResult } from '../../nodes/sms/result';
import { runOperation } from '../../nodes/SmsDispatch/operations';
import { rowValues } from '../../nodes/editor/read/fieldValue';
import { Table } from '../../nodes/editor/read/table';
import { recordingTransport } from './transport';
import type { Exchange } from './transport';

const NO_LOG = 'The check keeps no log.';

/** The node's parameters as a workflow would hold them, and the one input row. */
export interface NodeSetup {
	parameters: Fields;
	columns?: Fields;
}

export interface Sent {
	result: SendResult;
	/** The request that carried the message; null if it failed its checks first. */
	exchange: Exchange | null;
}

/** The check writes no expression, so it needs nothing of n8n. */
function tableOf({ parameters, columns = {} }: NodeSetup): Table {
	return new Table({
		parameters: { ...parameters, options: { ...fieldsOf(parameters.options), useLog: false } },
		rows: [columns],
		zone: 'UTC',
		nowMs: systemClock.now(),
		evaluate: () => undefined,
		rowsOf: () => [],
		isOnlyOrigin: () => false,
		warn: (message) => message.includes(NO_LOG) || console.warn(message),
	});
}

/** Runs the node's own operations on an account, outside n8n. */
export class LiveAccount {
	constructor(
		readonly provider: AccountProvider,
		readonly credentials: Credentials,
	) {}

	async testConnection(): Promise<void> {
		await this.provider.account.testConnection(this.connect());
	}

	/** The one number that the node reads in `to`. Throws the node's own words for a bad one. */
	readNumber(to: string): string {
		const { defaultCountry } = this.provider.account;
		const table = tableOf({ parameters: { to, defaultCountry } });
		const row = rowValues(table, { allowedCountries: new Set(), lenient: false })(0);
		const numbers = row.inner('to').numbers();
		if (numbers.length === 1) return numbers[0].to;
		throw new Error('The check sends one message. Give one number.');
	}

	/** `templateValue` gives the columns that fill a template's variables. */
	async send(
		name: string,
		setup: NodeSetup,
		templateValue: (variable: string) => string,
	): Promise<Sent> {
		const operation = this.find('message', name);
		if (operation.kind !== 'send') throw new Error(`${name} is not a send.`);
		const log: Exchange[] = [];
		const columns = { ...(await this.templateColumns(setup, templateValue)), ...setup.columns };
		const [line] = await this.run(operation, tableOf({ ...setup, columns }), log);
		return {
			result: (line as ResultLine).result as SendResult,
			exchange: log.find(({ request }) => request.method === 'POST') ?? null,
		};
	}

	/** The items of an operation that only reads, or the sentence that says why it failed. */
	async read(resource: string, name: string, parameters: Fields = {}): Promise<Fields[] | string> {
		const operation = this.find(resource, name);
		if (operation.kind === 'send' || ('writes' in operation && operation.writes))
			throw new Error(`${name} does not only read.`);
		const lines = await this.run(operation, tableOf({ parameters }));
		const failed = lines.find((line): line is ResultLine => faultOf(line) !== null);
		return (
			failed?.result.detail ?? lines.map((line) => ('entry' in line ? line.entry : line.result))
		);
	}

	/** Empty where the balance cannot be read. */
	async balance(): Promise<Fields> {
		const { operations } = this.provider.account;
		if (!operations.some(({ operation }) => operation === 'getBalance')) return {};
		const items = await this.read('account', 'getBalance');
		return typeof items === 'string' ? {} : items[0];
	}

	/** A stock template lists no variables, and takes a code. */
	private async templateColumns(
		{ parameters: { templateId } }: NodeSetup,
		valueFor: (variable: string) => string,
	): Promise<Fields> {
		if (templateId === undefined) return {};
		const found = await this.read('template', 'get', { templateId });
		const names = typeof found === 'string' ? [] : listOf(found[0].variables ?? 'code').map(String);
		return Object.fromEntries(names.map((name) => [name, valueFor(name)]));
	}

	private async run(
		operation: Operation,
		table: Table,
		log?: Exchange[],
	): Promise<readonly Line[]> {
		const run = {
			byHand: true,
			table,
			clock: systemClock,
			connect: async () => this.connect(log),
			openLog: () => Promise.reject(new Error(NO_LOG)),
			isAgentTool: false,
			failsNode: false,
			alwaysOutputs: false,
			file: () => Promise.reject(new Error('The check reads no file.')),
			nodeKey: '',
			newQuestion: () => ({ id: '', resumeUrl: '' }),
			keyStore: null,
		};
		return (await runOperation(run, { provider: this.provider, operation })).lines;
	}

	private find(resource: string, name: string): Operation {
		const found = this.provider.account.operations.find(
			(operation) => operation.resource === resource && operation.operation === name,
		);
		if (found) return found;
		throw new Error(`${this.provider.name} has no operation ${resource}.${name}.`);
	}

	/** A new connection each time, since a refused send halts it. Nothing is retried. */
	connect(log: Exchange[] = []): Connection {
		const { provider, credentials } = this;
		const transport = recordingTransport(log);
		return new Connection({ provider, credentials, transport, clock: systemClock, retries: false });
	}
}
