import type { IExecuteFunctions } from 'n8n-workflow';
import { Connection } from '../nodes/dispatch/connection';
import { runQuery } from '../nodes/dispatch/query';
import { resultWriter } from '../nodes/dispatch/results';
import { dispatch } from '../nodes/dispatch/send';
import type { KeyStore } from '../nodes/dispatch/sendOnce';
import type { InputRow } from '../nodes/dispatch/types';
import type { AccountProvider, Credentials, Operation } from '../nodes/providers/types';
import type { Fields } from '../nodes/sms/data';
import type { SendResult } from '../nodes/sms/result';
import { parameterFinder } from '../nodes/SmsDispatch/parameter';
import { inputRows } from '../nodes/SmsDispatch/rows';
import { RunOptions } from '../nodes/SmsDispatch/settings';
import { recordingTransport } from './transport';
import type { Exchange } from './transport';

/** The check sets no send-once key. */
const NO_KEYS: KeyStore = { scope: '', record: async () => [], forget: async () => undefined };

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

/** Without expressions, the node's readers need only this much of n8n. */
function readSetup({ parameters, columns = {} }: NodeSetup): {
	row: InputRow;
	options: RunOptions;
} {
	const context = {
		getNode: () => ({ parameters }),
		getInputData: () => [{ json: columns }],
		getTimezone: () => 'UTC',
	} as unknown as IExecuteFunctions;
	const parameter = parameterFinder(context);
	const options = new RunOptions(parameter, 'UTC');
	return {
		row: inputRows(context, parameter, { numbers: options.numbers(), warn: console.warn }).at(0),
		options,
	};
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
		const numbers = readSetup({ parameters: { to, defaultCountry } }).row.numbers('to');
		if (numbers.length === 1) return numbers[0].to;
		throw new Error('The check sends one message. Give one number.');
	}

	/** `templateValue` takes the place of the columns that fill a template's variables. */
	async send(
		name: string,
		setup: NodeSetup,
		templateValue: (variable: string) => string,
	): Promise<Sent> {
		const operation = this.find('message', name);
		if (operation.kind !== 'send') throw new Error(`${name} is not a send.`);
		const log: Exchange[] = [];
		const connection = this.connect(log);
		const { row, options } = readSetup(setup);
		row.column = templateValue;
		const [recipient] = await dispatch({
			providerName: this.provider.name,
			operation,
			connection,
			rows: { length: 1, at: () => row },
			settings: options.send(operation),
			keyStore: NO_KEYS,
		});
		return {
			result: resultWriter({ provider: this.provider, secrets: connection.secrets })(recipient),
			exchange: log.find(({ request }) => request.method === 'POST') ?? null,
		};
	}

	/** The items of an operation that only reads, or the sentence that says why it failed. */
	async read(resource: string, name: string, parameters: Fields = {}): Promise<Fields[] | string> {
		const operation = this.find(resource, name);
		if (operation.kind === 'send' || (operation.kind === 'row' && operation.writes))
			throw new Error(`${name} does not only read.`);
		const { row } = readSetup({ parameters });
		const [output] = await runQuery({
			provider: this.provider,
			operation,
			connection: this.connect(),
			rows: { length: 1, at: () => row },
		});
		if ('entries' in output) return output.entries;
		return output.fault ? output.result.detail : [output.result];
	}

	/** Empty where the balance cannot be read. */
	async balance(): Promise<Fields> {
		const items = await this.read('account', 'getBalance');
		return typeof items === 'string' ? {} : items[0];
	}

	private find(resource: string, name: string): Operation {
		const found = this.provider.account.operations.find(
			(operation) => operation.resource === resource && operation.operation === name,
		);
		if (found) return found;
		throw new Error(`${this.provider.name} has no operation ${resource}.${name}.`);
	}

	/** A new one each time, since a refused send halts its connection. Nothing is retried. */
	private connect(log: Exchange[] = []): Connection {
		const { provider, credentials } = this;
		const transport = recordingTransport(log);
		return new Connection({ provider, credentials, transport, retries: false });
	}
}
