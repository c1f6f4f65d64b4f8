import { runQuery } from '../../dispatch/query';
import type { Line } from '../../dispatch/report/lines';
import type { MessageFilter, MessageLog } from '../../log/types';
import { toggleField } from '../../providers/common/fields';
import { input, offeredIf } from '../../providers/common/inputs';
import type { Input } from '../../providers/common/inputs';
import type { AccountProvider, EventsOperation } from '../../providers/types';
import type { Fields } from '../../sms/data';
import type { SmsEvent } from '../../sms/events';
import { counted, messageOf } from '../../sms/fault';
import type { Run } from '../run';

/** Each batch takes a request. */
const MAX_BATCHES = 500;

function pollsOf({ account }: AccountProvider): EventsOperation[] {
	return account.operations.filter((operation) => operation.kind === 'events');
}

export function refreshOption(provider: AccountProvider): Input<boolean> {
	// It is on without the option, so whoever adds it wants it off.
	const field = toggleField(
		'Refresh',
		'refresh',
		'Whether to first ask the provider for the reports and replies that have not arrived yet. Without this option, it is asked.',
	);
	return offeredIf(
		pollsOf(provider).length > 0,
		input(field, (value) => !value.isSet || value.flag()),
	);
}

function eventsIn(lines: readonly Line[]): SmsEvent[] {
	return lines.flatMap((line) => ('entry' in line ? [line.entry as SmsEvent] : []));
}

/** For an operation that fetched events. They are its output in any case. */
export async function keepEvents(
	run: Run,
	provider: AccountProvider,
	lines: readonly Line[],
): Promise<void> {
	const events = eventsIn(lines);
	if (events.length === 0) return;
	await run
		.openLog(provider)
		.then((log) => log.recordEvents(events))
		.catch((error: unknown) =>
			run.table.source.warn(
				`These events, and any STOP among them, were not written to the log. ${messageOf(error)}`,
			),
		);
}

interface Refresh {
	run: Run;
	provider: AccountProvider;
	log: MessageLog;
	filters: readonly MessageFilter[];
}

async function openBatches({ run, log, filters }: Refresh): Promise<string[]> {
	const batches = new Set<string>();
	for (const filter of filters)
		for (const batch of await log.openBatches(filter)) if (batch !== null) batches.add(batch);
	if (batches.size > MAX_BATCHES) {
		run.table.source.warn(
			`Only the newest ${MAX_BATCHES} of ${batches.size} open batches were refreshed. Name a campaign, or use the trigger.`,
		);
	}
	return [...batches].slice(0, MAX_BATCHES);
}

/** A poll that reads batches is called for each, and any other once. */
function callsOf({ inputs }: EventsOperation, batches: string[]): Fields[] {
	const name = Object.keys(inputs).find((key) => inputs[key].field.name === 'batchId');
	return name ? batches.map((batch) => ({ [name]: batch })) : [{}];
}

/** Brings the log up to date. If the provider fails, the log is still shown, with a warning. */
export async function refresh(job: Refresh): Promise<void> {
	const { run, provider, log, filters } = job;
	if (filters.length === 0 || pollsOf(provider).length === 0) return;
	// A provider may hand an event out only once, so the log must answer before one is fetched.
	const batches = await openBatches(job);
	const connection = await run.connect(provider);
	for (const operation of pollsOf(provider)) {
		const inputs = callsOf(operation, batches);
		const lines = await runQuery({
			provider,
			operation,
			connection,
			rows: inputs.map(() => ({})),
			inputs,
		});
		await log.recordEvents(eventsIn(lines));
		const faults = lines.flatMap((line) => ('fault' in line ? (line.fault ?? []) : []));
		if (faults.length === 0) continue;
		run.table.source.warn(
			`This may be out of date: ${counted(faults.length, 'request')} to ${provider.name} for news failed. ${faults[0].message}`,
		);
	}
}
