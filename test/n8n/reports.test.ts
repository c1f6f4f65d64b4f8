// A sheet's cost is approved in a form, it is sent, and the form ends with its report.
import { randomUUID } from 'node:crypto';
import { itemsOf } from '../../launcher/client';
import { builtIn, chain, connect } from '../../launcher/workflows';
import { describeInBrowser, openPage } from '../support/browser';
import { changedCredential, n8n, smsNode, useN8n } from '../support/n8n';
import { sendThrough } from '../support/samples';
import { phones, sandbox } from '../support/sandbox';

const NAME = '<script>alert(1)</script> $& $$';
const SHEET = `phone,name,balance\n0241000001,${NAME},5\nN/A,Kofi,6\n0241000003,=1+1,7\n`;

function formNode(name: string, type: string, version: number, parameters) {
	return { ...builtIn(name, type, version, parameters), webhookId: randomUUID() };
}

async function approvalWorkflow() {
	const price = { pricePerSegment: 0.035, currency: 'GHS' };
	const credentials = await changedCredential('smsOnlineGh', price);
	const sms = (name: string, parameters) =>
		smsNode(parameters, { name, typeVersion: 2, credentials });
	const options = { summaryOutput: true, stopIfBalanceLow: true };
	const send = (name: string, dryRun: boolean) =>
		sms(name, sendThrough('smsOnlineGh', options, { campaign: 'May', dryRun }));

	const upload = formNode('Upload', 'formTrigger', 2.2, {
		formTitle: 'Upload',
		formFields: { values: [{ fieldLabel: 'data', fieldType: 'file', multipleFiles: false }] },
		options: {},
	});
	const read = sms('Read', { resource: 'sheet', operation: 'read' });
	const [preview, real] = [send('Preview', true), send('Send', false)];
	const approve = formNode('Approve', 'form', 1, {
		formFields: { values: [{ fieldType: 'html', html: '{{ $json.formHtml }}' }] },
		options: { buttonLabel: 'Approve' },
	});
	const rows = builtIn('Rows', 'merge', 3, { mode: 'chooseBranch', useDataOfInput: 2 });
	const report = sms('Report', {
		resource: 'log',
		operation: 'summarise',
		campaign: '{$campaign}',
	});
	const ending = formNode('Ending', 'form', 1, {
		operation: 'completion',
		respondWith: 'showText',
		responseText: '={{ $json.reportHtml }}',
	});
	const workflow = chain('Approval', [upload, read, preview]);
	connect(workflow, preview, approve, 1);
	connect(workflow, approve, rows);
	workflow.connections.Read.main[0]!.push({ node: rows.name, type: 'main', index: 1 });
	connect(workflow, rows, real);
	connect(workflow, real, report, 1);
	connect(workflow, report, ending);
	workflow.nodes.forEach((node, index) => (node.position = [index * 220, 0]));
	return {
		id: await n8n.client.activate(workflow),
		url: `${n8n.client.url}/form/${upload.webhookId}`,
	};
}

describeInBrowser('the reports', () => {
	useN8n();

	test("serve a form's approval and its ending", async () => {
		const vendor = sandbox.simulators.smsOnlineGh;
		const { id, url } = await approvalWorkflow();
		const page = await openPage(url);
		page.setDefaultTimeout(60_000);
		const alerts: string[] = [];
		page.on('dialog', (dialog) => alerts.push(dialog.message()));
		await page
			.locator('input[type=file]')
			.setInputFiles({ name: 'may.csv', mimeType: 'text/csv', buffer: Buffer.from(SHEET) });
		await page.getByRole('button', { name: 'Submit' }).click();

		await page.getByText('0.07 GHS').waitFor();
		const shown = await page.locator('body').innerText();
		expect(shown).toContain('1 failed (row 3)');
		expect(shown).toContain(`Hello ${NAME}.`);
		expect(phones(vendor)).toEqual([]);
		await page.getByRole('button', { name: 'Approve' }).click();

		await page.getByText('Campaign report', { exact: true }).waitFor();
		expect(await page.locator('.bubble').first().innerText()).toBe(`Hello ${NAME}. You owe $5`);
		expect([phones(vendor).length, alerts]).toEqual([2, []]);

		const [execution] = await n8n.client.finished(id, 1);
		expect(itemsOf(execution, 'Send', 1)).toMatchObject([{ accepted: 2, cost: 0.07 }]);
		expect(itemsOf(execution, 'Report')).toMatchObject([{ total: 3, notSent: 1, cost: 0.07 }]);
	}, 300_000);
});
