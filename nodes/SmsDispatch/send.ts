import { deliver } from '../dispatch/deliver/deliver';
import type { Delivery } from '../dispatch/deliver/deliver';
import { plan } from '../dispatch/plan/plan';
import type { Report } from '../dispatch/report/lines';
import { reportSend } from '../dispatch/report/results';
import type { Planned } from '../dispatch/types';
import { heldRow } from '../dispatch/verdicts';
import type { AccountProvider, SendOperation } from '../providers/types';
import { asFault, Fault } from '../sms/fault';
import { readDryRun, readSend } from './read/requests';
import type { Run } from './run';

interface Prepared {
	planned: readonly Planned[];
	delivery: Delivery;
}

/** Everything that may refuse the run. None of it can send. */
async function readAndPlan(
	run: Run,
	provider: AccountProvider,
	operation: SendOperation,
): Promise<Prepared> {
	const { requests, policy, pacing } = await readSend(run.table, operation);
	const connection = await run.connect(provider, pacing);
	const timetable = {
		providerName: provider.name,
		rules: operation.schedule,
		quietHours: policy.quietHours,
	};
	const planned = await plan(requests, {
		composer: operation.composer(connection.forReading(), policy),
		policy,
		timetable,
		nowMs: run.clock.now(),
		warn: run.table.source.warn,
	});
	const [sender, memory] = [operation.sender(connection), run.memory()];
	return { planned, delivery: { sender, connection, memory, timetable, policy } };
}

/** The life of a message: read → plan → deliver → report. It never rejects. */
export async function send(
	run: Run,
	provider: AccountProvider,
	operation: SendOperation,
): Promise<Report> {
	const mode = await readDryRun(run.table, run.edition).catch(asFault);
	const dryRun = mode === true;
	const prepared =
		mode instanceof Fault ? mode : await readAndPlan(run, provider, operation).catch(asFault);
	if (prepared instanceof Fault) {
		const refused = run.table.source.rows.map((_, rowIndex) => heldRow(rowIndex, prepared));
		return await reportSend(refused, { provider, dryRun, secrets: [] });
	}
	const { planned, delivery } = prepared;
	const verdicts = dryRun ? planned : await deliver(planned, delivery);
	return await reportSend(verdicts, { provider, dryRun, secrets: delivery.connection.secrets });
}
