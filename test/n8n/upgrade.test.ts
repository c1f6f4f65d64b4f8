// Today's package runs on what earlier releases stored in a real n8n. Mend the code, never the data.
import type { INodeParameters } from 'n8n-workflow';
import { itemsOf } from '../../tools/launcher/client';
import type { Execution } from '../../tools/launcher/client';
import { urlOf } from '../../tools/launcher/workflows';
import format1 from '../released/format-1/history.json';
import format2 from '../released/format-2/history.json';
import format3 from '../released/format-3/history.json';
import { n8n, resultsOf, runInN8n, runnerOf, useOwnN8n } from '../support/n8n';
import { verdicts } from '../support/results';
import { phone, rowsFor } from '../support/samples';
import { phones, sandbox, sendRequests } from '../support/sandbox';
import { postCallback } from '../support/trigger';
import { restartWithLog, restoreReleasedData, STORED_WORKFLOWS } from '../support/upgrade';

useOwnN8n();
beforeAll(async () => {
	await restoreReleasedData();
	for (const { id } of STORED_WORKFLOWS) await n8n.client.activateSaved(id);
});

const ghana = () => sandbox.simulators.smsOnlineGh;
const engageLab = () => sandbox.simulators.engageLabSms;
const stored = (name: string) => STORED_WORKFLOWS.find((workflow) => workflow.name === name)!;
const run = (name: string, rows: object[]) => runnerOf(stored(name).id, stored(name)).run(rows);
const send = async (name: string, rows: object[]) => resultsOf(await run(name, rows), 'Send');
const verdictsAt = (execution: Execution, node: string) => verdicts(resultsOf(execution, node));

async function callBack(workflow: string, kind: string, details = {}) {
	const url = urlOf(n8n.client.url, stored(workflow).nodes[0]);
	expect((await postCallback(url, engageLab().buildCallback(kind, details))).status).toBe(200);
}

describe("format 1: action node 1, trigger 1.1, and send-once keys in n8n's own table", () => {
	const { sentRows } = format1;
	const newRow = (person: number) => ({
		phone: phone('smsOnlineGh', person),
		name: 'Abena',
		key: `New ${person}`,
	});

	test('no key is forgotten, and each split output keeps its wire', async () => {
		// Another text, so that only a key can hold a row back.
		const renamed = (name: string) => [...sentRows, newRow(1)].map((row) => ({ ...row, name }));
		const first = await run('Fees', [...renamed('Kojo'), { ...newRow(2), phone: 'N/A' }]);
		expect(['Sent', 'Failed', 'Skipped'].map((node) => verdictsAt(first, node))).toEqual([
			['accepted'],
			['failed invalid_number'],
			Array(3).fill('skipped already_sent'),
		]);

		ghana().faults = ['resetAfter'];
		const second = await run('Fees', [...renamed('Ama'), newRow(2)]);
		expect(['Skipped', 'Unknown'].map((node) => verdictsAt(second, node))).toEqual([
			Array(4).fill('skipped already_sent'),
			['unknown no_reply'],
		]);
		expect(phones(ghana())).toEqual([
			`${newRow(1).phone} Hello Kojo`,
			`${newRow(2).phone} Hello Abena`,
		]);
	});

	test('a saved dry run sends nothing, loses no old key, and uses up no new one', async () => {
		const rows = [...sentRows, newRow(3)];
		const held = Array(3).fill('skipped already_sent');
		expect(verdicts(await send('Preview', rows))).toEqual([...held, 'preview']);
		expect(verdicts(await send('Preview', rows))).toEqual([...held, 'preview']);
		expect(sendRequests(ghana())).toEqual([]);

		const { id, nodes, connections } = structuredClone(stored('Preview'));
		(nodes[2].parameters.options as INodeParameters).dryRun = false;
		await n8n.client.rest('POST', `workflows/${id}/deactivate`, {});
		const { versionId } = await n8n.client.rest<{ versionId }>('GET', `workflows/${id}`);
		await n8n.client.rest('PATCH', `workflows/${id}`, { nodes, connections, versionId });
		await n8n.client.activateSaved(id);
		expect(verdicts(await send('Preview', rows))).toEqual([...held, 'accepted']);
		expect(phones(ghana())).toEqual([`${newRow(3).phone} Hello Abena`]);
	});

	test('a node that names no provider keeps the one that it had', async () => {
		const message = await send('Notice', [newRow(4)]);
		const code = await send('Code', rowsFor('jiguang', 1));
		expect([...message, ...code]).toMatchObject([
			{ status: 'accepted', provider: 'smsOnlineGh' },
			{ status: 'accepted', provider: 'jiguang' },
		]);
	});

	test('a result is not simplified, so it has every field that it had', async () => {
		const [result] = await send('Notice', [newRow(5)]);
		expect(Object.keys(result)).toEqual(expect.arrayContaining(format1.resultFields));
	});

	test('a second click is now skipped', async () => {
		expect(verdicts(await send('Notice', [newRow(6)]))).toEqual(['accepted']);
		expect(verdicts(await send('Notice', [newRow(6)]))).toEqual(['skipped duplicate']);
		expect(ghana().messages).toHaveLength(1);
	});

	test('the trigger gives each callback an execution, and each split output keeps its wire', async () => {
		const texts = Array.from({ length: 20 }, (_, index) => `Reply ${index}`);
		await Promise.all([
			...texts.map((text) => callBack('Replies', 'uplink_message', { text })),
			callBack('Replies', 'insufficient_balance'),
		]);
		const executions = await n8n.client.finished(stored('Replies').id, texts.length + 1);
		const eventsAt = (node: string) => executions.flatMap((each) => itemsOf(each, node));
		expect(executions).toHaveLength(texts.length + 1);
		expect(
			eventsAt('Replied')
				.map(({ text }) => text)
				.sort(),
		).toEqual([...texts].sort());
		expect(eventsAt('Alerted')).toMatchObject([{ type: 'alert' }]);
	});

	test('a STOP at the trigger now stops the action node', async () => {
		await callBack('Replies', 'uplink_message', { to: newRow(7).phone, text: 'STOP' });
		expect(verdicts(await send('Notice', [newRow(7), newRow(8)]))).toEqual([
			'skipped opted_out',
			'accepted',
		]);
		expect(ghana().messages).toMatchObject([{ to: newRow(8).phone }]);
	});
});

describe('format 2: both nodes at version 2, and the log in SQLite', () => {
	const { sentRows, optedOut, pending } = format2;

	const onLog = (parameters: object) =>
		runInN8n({ provider: 'engageLabSms', ...parameters }, [{}], {
			credentials: stored('Reminders').nodes[2].credentials,
		});

	test('a pending message takes its delivery report, which joins back to its row', async () => {
		const states = async () => {
			const filters = { campaign: 'May reminders' };
			const { sms } = await onLog({ resource: 'log', operation: 'getAll', filters });
			return sentRows.map((row) => sms.find(({ to }) => to === row.phone)?.state);
		};
		expect(await states()).toEqual(['delivered', 'pending', 'pending']);

		await callBack('Events', 'delivered', pending);
		const [execution] = await n8n.client.finished(stored('Events').id, 1);
		expect(itemsOf(execution, 'SMS Dispatch Trigger')).toMatchObject([
			{ status: 'delivered', message: { campaign: 'May reminders', row: sentRows[1] } },
		]);
		expect(await states()).toEqual(['delivered', 'delivered', 'pending']);
	});

	test.each([
		['a campaign', 'Reminders', 101],
		['one node', 'Receipts', 102],
	])('the keys of %s, and the opt-out, still hold', async (_, workflow, balance) => {
		// Another text, so that only a key can hold a row back.
		const rows = [...sentRows, ...rowsFor('engageLabSms', 1)].map((row) => ({ ...row, balance }));
		expect(verdicts(await send(workflow, rows))).toEqual([
			'skipped already_sent',
			'skipped already_sent',
			'skipped opted_out',
			'accepted',
		]);
		expect(engageLab().messages).toMatchObject([{ to: rows[3].phone }]);
	});

	test('the opt-out is still listed', async () => {
		const { json } = await onLog({ resource: 'optOut', operation: 'getAll' });
		expect(json).toMatchObject([{ to: optedOut }]);
	});
});

// What depends on the time is in test/log/format3.test.ts, which sets the clock.
describe('format 3: release 0.2.0', () => {
	const { sentRows, unusedLink } = format3;
	beforeAll(() => restartWithLog('format-3'));

	test('the keys of a campaign and of one node still hold', async () => {
		// Another text, so that only a key can hold a row back.
		const renamed = (rows: object[]) => rows.map((row) => ({ ...row, name: 'Other' }));
		const meeting = await send('Meeting', renamed(sentRows.Meeting.slice(0, 3)));
		const results = await send('Results', renamed(sentRows.Results));
		expect(verdicts([...meeting, ...results])).toEqual([
			'skipped already_sent',
			'skipped already_sent',
			'skipped opted_out',
			'skipped already_sent',
		]);
	});

	test('a link that it sent still opts out', async () => {
		expect((await fetch(n8n.client.url + unusedLink.path, { method: 'POST' })).status).toBe(200);
		const phones = `${unusedLink.to}, ${phone('smsOnlineGh', 99)}`;
		expect(verdicts(await send('Closure', [{ phones }]))).toEqual([
			'skipped opted_out',
			'accepted',
		]);
	});
});
