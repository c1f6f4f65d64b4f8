import { systemClock } from '../../nodes/dispatch/clock';
import { fieldsOf, listOf, numberOf, textOf } from '../../nodes/sms/data';
import type { Fields } from '../../nodes/sms/data';
import { broken, held, heldInPart, notChecked } from '../findings';
import type { Evidence, Finding } from '../findings';

const DEFAULT_WAIT_SECONDS = 60;
const POLL_MS = 5000;
/** Room for two clocks to differ, and less than any time zone's distance from UTC. */
const CLOCK_SLACK_MS = 15 * 60_000;

export interface Reports {
	/** The message's delivery events, as often as they could be read. */
	events: Fields[];
	/** Why there are none, if there are none. */
	problem: string;
}

/** Reads until the status is final and then once more, to see that it stays. */
export async function watchReport({ account, environment, result }: Evidence): Promise<Reports> {
	const reports: Reports = { events: [], problem: 'The message was not accepted.' };
	if (result.status !== 'accepted') return reports;
	const waitMs = (numberOf(environment.get('waitSeconds')) ?? DEFAULT_WAIT_SECONDS) * 1000;
	const endMs = Date.now() + waitMs;
	console.log(`Waiting up to ${waitMs / 1000} seconds for the delivery report...`);
	for (;;) {
		const wasFinal = reports.events.at(-1)?.final === true;
		const items = await account.read('message', 'getReport', { batchId: result.batchId });
		const event =
			typeof items === 'string' ? undefined : items.find(({ type }) => type === 'delivery');
		if (event) reports.events.push(event);
		else reports.problem = typeof items === 'string' ? items : 'The report lists no message.';
		if (wasFinal || (Date.now() >= endMs && event?.final !== true)) return reports;
		await systemClock.sleep(Math.min(POLL_MS, waitMs));
	}
}

function destinationOf(event: Fields): Fields {
	return fieldsOf(listOf(fieldsOf(event.raw).destinations)[0]);
}

export function reportZone(event: Fields, { sentAtMs }: Evidence): Finding {
	const { reportDateTime, submitDateTime } = destinationOf(event);
	const written = textOf(reportDateTime) ?? textOf(submitDateTime);
	if (written === null) return notChecked('The report has no time.');
	const readMs = Date.parse(textOf(event.occurredAt) ?? '');
	const fits = readMs > sentAtMs - CLOCK_SLACK_MS && readMs < Date.now() + CLOCK_SLACK_MS;
	return (fits ? held : broken)(
		`The report says ${written}, and this computer sent at ${new Date(sentAtMs).toISOString()}.`,
	);
}

export function statusClasses(events: Fields[]): Finding {
	const start = events.findIndex(({ final }) => final);
	if (start < 0)
		return notChecked(`The status was still ${events.at(-1)?.providerCode}, not final.`);
	const [first, ...later] = events.slice(start);
	const label = textOf(fieldsOf(destinationOf(first).status).label);
	const seen = `Status ${first.providerCode} (${label}) reads as ${first.status}`;
	if (label !== null && /_DELIVERED$/.test(label) !== (first.status === 'delivered'))
		return broken(`${seen}, which is not what its name says.`);
	const changed = later.find(({ status }) => status !== first.status);
	if (changed) return broken(`${seen}, but then became ${changed.providerCode}.`);
	if (later.length === 0) return notChecked(`${seen}, but could not be read again.`);
	return heldInPart(`${seen}, and stayed so. No other final status was seen.`);
}

export function valueArrived(event: Fields, { result }: Evidence): Finding {
	const message = textOf(destinationOf(event).message);
	if (message === null)
		return notChecked('The value was accepted, but the report has no text. Look at the phone.');
	return message === result.text
		? held('A value that fills a whole segment came back in the report unchanged.')
		: broken(`The report has another text: ${message}`);
}

export function segmentSizes(event: Fields, { result }: Evidence): Finding {
	const billed = numberOf(event.segments);
	if (!billed) return notChecked('The report has no segment count.');
	return (billed === result.segments ? held : broken)(
		`${result.text?.length} characters, two of them from the extension, were billed as ${billed}. The node counts ${result.segments}.`,
	);
}
