import { CONCURRENCY } from '../nodes/providers/twilio/send';
import { basicAuthorization } from '../nodes/providers/common/secrets';
import { inTurns } from './figures';
import type { Figure } from './figures';
import { postAll } from './peers';
import type { Post } from './peers';
import type { Rig } from './rig';
import { timeFigure } from './sending';
import { makeRows, TWILIO_NUMBER } from './vendors';
import type { Row, Vendors } from './vendors';

function twilioPosts(rows: Row[], { credentials }: Vendors): Post[] {
	const { baseUrl, accountSid, authToken } = credentials.twilio;
	return rows.map(({ phone, name, balance }) => ({
		url: `${baseUrl}/2010-04-01/Accounts/${accountSid}/Messages.json`,
		headers: {
			authorization: basicAuthorization(accountSid, authToken),
			'content-type': 'application/x-www-form-urlencoded',
		},
		body: String(
			new URLSearchParams({
				To: phone,
				From: TWILIO_NUMBER,
				Body: `Hello ${name}. You owe $${balance}`,
			}),
		),
	}));
}

/** Version 2 with its log and default guards, which is what a new node gets. */
export async function twilioSends(rig: Rig, rounds: number): Promise<Figure[]> {
	let runs = 0;
	// The same text again would be held as a repeat.
	const newRows = (): Row[] => {
		runs++;
		return makeRows('twilio', 1000).map((row) => ({ ...row, balance: `${runs}${row.balance}` }));
	};
	const run = await rig.publish('twilio', { ...(await rig.sendNode('twilio')), typeVersion: 2 });
	const samples = await inTurns(rounds, [
		async () => (await run(newRows())).nodeMs,
		async () => {
			const rows = newRows();
			const elapsedMs = await postAll(twilioPosts(rows, rig.vendors), CONCURRENCY);
			await rig.vendors.checkAndReset('twilio', rows);
			return elapsedMs;
		},
	]);
	return [timeFigure('1,000 rows, Twilio, with the log, beside a bare script', samples, 1.3)];
}
