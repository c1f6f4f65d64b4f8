import type { AssignmentCollectionValue } from 'n8n-workflow';
import { dataTablesPath, EXAMPLES, loadExample } from '../../launcher/examples';
import { waitFor } from '../../launcher/processes';
import { urlOf, webhookNode } from '../../launcher/workflows';
import { describeInBrowser, openPage } from '../support/browser';
import { n8n, publish, resultsOf, useN8n } from '../support/n8n';
import { verdicts } from '../support/results';
import { phones, sandbox } from '../support/sandbox';
import { postCallback } from '../support/trigger';

useN8n();

const [ADA, ESI] = ['+12025550143', '+12025550144'];
const engageLab = () => sandbox.simulators.engageLabSms;

/** A webhook stands in for the Execute button. */
async function publishExample(number: number, rows?: object[]) {
	const workflow = await loadExample(n8n.client, EXAMPLES[number - 1], n8n.credentials);
	const sample = workflow.nodes.find(({ name }) => name === 'Sample rows');
	if (rows)
		(sample!.parameters.assignments as AssignmentCollectionValue).assignments[0].value =
			JSON.stringify(rows);
	workflow.nodes = workflow.nodes.map((node) =>
		node.type.endsWith('manualTrigger') ? { ...webhookNode(), name: node.name } : node,
	);
	const published = await publish(workflow);
	const nodeOf = (type: string) => workflow.nodes.find((node) => node.type.endsWith(type))!;
	const callbackUrl = () => urlOf(n8n.client.url, nodeOf('smsDispatchTrigger'));
	return {
		...published,
		callbackUrl,
		formUrl: () => `${n8n.client.url}/form/${nodeOf('formTrigger').webhookId}`,
		async callBack(kind: string, details: object) {
			const before = (await n8n.client.executions(published.id)).length;
			await postCallback(callbackUrl(), engageLab().buildCallback(kind, details));
			expect((await n8n.client.finished(published.id, before + 1)).at(-1)!.error).toBeUndefined();
		},
		async table() {
			const { value } = nodeOf('dataTable').parameters.dataTableId as { value: string };
			return (
				await n8n.client.rest<{ data: object[] }>(
					'GET',
					`${await dataTablesPath(n8n.client)}/${value}/rows?sortBy=id:asc`,
				)
			).data;
		},
	};
}

test('delivery tracking takes reports in any order, even before the send returns', async () => {
	const example = await publishExample(2);
	engageLab().latencyMs = 8000;
	await example.post();
	await waitFor('both messages', () => engageLab().messages.length === 2);
	const [ada, esi] = [ADA, ESI].map(
		(to) => engageLab().messages.find((message) => message.to === to)!.id,
	);
	await postCallback(
		example.callbackUrl(),
		engageLab().buildCallback('delivered', { messageId: ada }),
	);
	await waitFor('the early report', async () => (await example.table()).length > 0);
	expect(await example.table()).toMatchObject([{ status: 'delivered', phone: null }]);

	await n8n.client.settled(example.id, 2);
	await example.callBack('sent', { messageId: ada });
	await example.callBack('sent', { messageId: esi });
	expect(await example.table()).toMatchObject([
		{ messageId: ada, phone: ADA, name: 'Ada', status: 'delivered', final: true },
		{ messageId: esi, phone: ESI, name: 'Esi', status: 'sent' },
	]);
});

test('the opt-out list works while empty, and follows STOP and START', async () => {
	const example = await publishExample(3);
	const send = async () => verdicts(resultsOf(await example.run(), 'Send'));
	expect(await send()).toEqual(['accepted', 'accepted']);
	await example.callBack('uplink_message', { to: ADA, text: 'Stop' });
	await example.callBack('uplink_message', { to: ESI, text: 'Thanks' });
	expect(await send()).toEqual(['skipped opted_out', 'accepted']);
	await example.callBack('uplink_message', { to: ADA, text: 'START' });
	expect(await send()).toEqual(['accepted', 'accepted']);

	const replies = [
		[ESI, 'START'],
		[ESI, 'STOP'],
		[ADA, 'STOP'],
		[ADA, 'START'],
	].map(([to, text]) => engageLab().buildCallback('uplink_message', { to, text }));
	const rows = replies.map(({ body }, index) => ({
		...JSON.parse(body).rows[0],
		itime: 1_800_000_000 + index,
	}));
	const before = (await n8n.client.executions(example.id)).length;
	await postCallback(example.callbackUrl(), {
		...replies[0],
		body: JSON.stringify({ total: 4, rows }),
	});
	await n8n.client.settled(example.id, before + 1);
	expect(await send()).toEqual(['accepted', 'skipped opted_out']);
});

test('failover sends failed rows through the second vendor, and tells a person of unknown ones', async () => {
	const example = await publishExample(4);
	const ghana = sandbox.simulators.smsOnlineGh;
	ghana.faults = ['resetAfter'];
	expect((await example.run()).error?.message).toMatch(
		/Unknown.*: \+12025550143, \+12025550144\. Not sent.*: none/,
	);
	expect(engageLab().messages).toEqual([]);

	ghana.balance = 0;
	expect((await example.run()).status).toBe('success');
	expect(
		engageLab()
			.messages.map(({ to }) => to)
			.sort(),
	).toEqual([ADA, ESI]);

	engageLab().balance = 0;
	expect((await example.run()).error?.message).toMatch(
		/none\. Not sent by either provider: \+12025550143 \(no_credit\), \+12025550144 \(no_credit\)/,
	);
});

test('failover leaves a row that the checks refused to a person', async () => {
	const example = await publishExample(4, [
		{ phone: ADA, name: 'Ada', balance: 'n/a' },
		{ phone: ESI, name: 'Esi', balance: '5.00' },
		{ phone: 'bad', name: 'Yaw', balance: '5.00' },
	]);
	sandbox.simulators.smsOnlineGh.balance = 0;
	expect((await example.run()).error?.message).toContain(
		`${ADA} (invalid_value), bad (invalid_number).`,
	);
	expect(engageLab().messages).toMatchObject([{ to: ESI }]);
});

describeInBrowser('forms', () => {
	async function upload(csv: string) {
		const page = await openPage((await publishExample(1)).formUrl());
		await page
			.locator('input[type=file]')
			.setInputFiles({ name: 'list.csv', mimeType: 'text/csv', buffer: Buffer.from(csv) });
		await page.getByRole('button', { name: 'Show the cost' }).click();
		return page;
	}

	test.each([
		['phone;name;balance\n0245550101;Esi;450\n', "set the option 'Delimiter'"],
		['phone,name,balance\n', 'The sheet has no rows'],
	])('the campaign says why %j has nothing to send', async (csv, cause) => {
		const page = await upload(csv);
		await page.getByText(cause).waitFor();
		expect(await page.getByRole('button', { name: 'Send now' }).count()).toBe(0);
	});

	test('the campaign shows its cost, and sends only after a yes', async () => {
		const page = await upload(
			'phone,name,balance\n0245550101,<b>Esi</b>,450\n245550102,Yaw,0\n<i>N A,Ama,1\n',
		);
		await page.getByText('"<i>N A" is not a phone number').waitFor();
		await page.getByText('reads: Hello <b>Esi</b>. You owe $450.00').waitFor();
		await page.getByText('Messages: 2. Segments to pay for: 2. Rows with a problem: 1.').waitFor();
		expect(sandbox.simulators.smsOnlineGh.requests.filter(({ isSend }) => isSend)).toEqual([]);

		await page.locator('select').selectOption('Yes');
		await page.getByRole('button', { name: 'Send now' }).click();
		await page.getByText('2 messages were accepted').waitFor();
		expect(phones(sandbox.simulators.smsOnlineGh)).toEqual([
			'+233245550101 Hello <b>Esi</b>. You owe $450.00',
			'+233245550102 Hello Yaw. You owe $0.00',
		]);
	});

	test('phone verification takes the right code only, and texts no other country', async () => {
		const vendor = sandbox.simulators.engageLabOtp;
		const url = (await publishExample(5)).formUrl();
		const verify = async (number: string, code?: () => string) => {
			const page = await openPage(url);
			await page.getByLabel('Phone').fill(number);
			await page.getByRole('button', { name: 'Send me a code' }).click();
			if (!code) return page;
			await page.getByText(`We sent it to ${number.replaceAll(' ', '')}`).waitFor();
			await page.getByLabel('Code').fill(code());
			await page.getByRole('button', { name: 'Verify' }).click();
			return page;
		};
		await (await verify('+44 7400 123456')).getByText('We could not send a code').waitFor();
		await (
			await verify('+233 24 555 0102', () => 'wrong')
		)
			.getByText('That did not work')
			.waitFor();
		await (
			await verify('+233 24 555 0101', () => /\d{6}/.exec(vendor.messages[1].text)![0])
		)
			.getByText('Your phone number is verified')
			.waitFor();
		expect(vendor.messages).toHaveLength(2);
	});
});
