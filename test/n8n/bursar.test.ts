// A bursar's whole job in one workflow of six nodes, the opt-out trigger included:
//
//   Upload ─┬─ Undelivered ─┬─ Send ── Summarise        Opt-Out Trigger
//           └─ Read ────────┘
//
// So a second upload gives the undelivered one more try, and skips every other family.
import type { INodeParameters } from 'n8n-workflow';
import { itemsOf } from '../../tools/launcher/client';
import { waitFor } from '../../tools/launcher/processes';
import {
	actionNode,
	chain,
	connect,
	optOutTriggerNode,
	webhookNode,
} from '../../tools/launcher/workflows';
import { workbook } from '../sheet/support';
import { changedCredential, n8n, publish, useSharedN8n } from '../support/n8n';
import { sendThrough } from '../support/samples';
import { phones, sandbox } from '../support/sandbox';

useSharedN8n();

const PRICE = 0.035;
const [provider, campaign] = ['smsOnlineGh', 'Term 2'];
const FEES = workbook({
	Fees: [
		['Term 2 fees'],
		[],
		['Pupil', 'Mother', 'Father', 'Balance'],
		['Ama', '024 555 0111', '020 555 0112', 450],
		['Esi', '024 555 0113', '020 555 0115', 0],
		['Kofi', '', '020 555 0112', 1200.5],
		['Efua', 245550111, '020 555 0112', -20],
		['Yaw', '', '020 555 0114', 300],
		['Abena', '024 555 9999', '020 555 0116', 75],
		['Kojo', 245559999, '020 555 0116', 25],
		['Adwoa', 'N/A', '', 60],
	],
});

async function publishFees() {
	const price = { pricePerSegment: PRICE, currency: 'GHS' };
	const credentials = await changedCredential(provider, price);
	const node = (name: string, parameters: INodeParameters, more = {}) =>
		actionNode({ provider, ...parameters }, credentials, { name, ...more });
	const options = {
		groupByNumber: true,
		firstNumberOnly: true,
		onlyIfAboveZero: '{$balance}',
		sendOnceKey: 'once',
	};
	const message = {
		to: '{$mother}, {$father}',
		text: 'Fees for {$pupil:list}: GHS {$balance:sum:#,##0.00}. Opt out: {$optOutLink}',
		defaultCountry: 'GH',
		campaign,
	};
	const filters = { campaign, state: 'undelivered' };

	const upload = webhookNode();
	const send = node('Send', sendThrough(provider, { ...options, testTo: '0245550100' }, message));
	const workflow = chain('Fees', [
		upload,
		node('Undelivered', { resource: 'log', operation: 'getAll', returnAll: true, filters }),
		send,
		node('Summarise', { resource: 'log', operation: 'summarise', campaign }, { executeOnce: true }),
	]);
	// n8n runs the upper branch first.
	const read = node('Read', { resource: 'sheet', operation: 'read' }, { position: [220, 200] });
	connect(workflow, upload, read);
	connect(workflow, read, send);
	workflow.nodes.push(optOutTriggerNode({ provider, path: 'fees' }, credentials));
	const { id, post } = await publish(workflow);
	let uploads = 0;

	return {
		nodeCount: workflow.nodes.length,
		async upload() {
			await post(FEES);
			const turn = uploads++;
			// The opt-out trigger starts executions too, for an opt-out and for the row that fails.
			const execution = await waitFor('the upload', async () =>
				(await n8n.client.finished(id, uploads)).filter(({ runData }) => runData.Webhook).at(turn),
			);
			expect(execution.error).toBeUndefined();
			return itemsOf(execution, 'Summarise').at(-1)!;
		},
		async removeTestOption() {
			send.parameters.options = options;
			await n8n.client.rest('PATCH', `workflows/${id}`, { nodes: workflow.nodes });
			await n8n.client.activateSaved(id);
		},
	};
}

test('six nodes test, text each family that owes, resend, report and take an opt-out', async () => {
	const ghana = sandbox.simulators.smsOnlineGh;
	const fees = await publishFees();
	expect(fees.nodeCount).toBe(6);

	await fees.upload();
	expect(ghana.messages.splice(0).map(({ to }) => to)).toEqual(Array(3).fill('+233245550100'));

	const { balance } = ghana;
	const texts = () => phones(ghana).map((line) => line.split('. Opt out: ')[0]);
	const UNREACHED = '+233245559999 Fees for Abena and Kojo: GHS 100.00';
	const FAMILIES = [
		// The father's is the only number that both rows have.
		'+233205550112 Fees for Ama and Kofi: GHS 1,650.50',
		'+233205550114 Fees for Yaw: GHS 300.00',
		UNREACHED,
	];
	await fees.removeTestOption();
	await fees.upload();
	expect(texts()).toEqual(FAMILIES);

	await fees.upload();
	const report = await fees.upload();
	expect(texts()).toEqual([...FAMILIES, UNREACHED]);
	expect(report).toMatchObject({ total: 4, delivered: 2, undelivered: 1, notSent: 1 });
	const [problems] = String(report.reportHtml).split('Sample texts');
	expect(problems).toMatch(/could not deliver.*Abena, Kojo.*Not a valid phone number.*Adwoa/s);
	expect(problems).not.toMatch(/Kofi|Yaw|Esi|Efua/);
	expect(report.cost).toBeCloseTo((balance - ghana.balance) * PRICE, 5);

	const link = ghana.messages.find(({ text }) => text.includes('Yaw'))!.text.split('Opt out: ')[1];
	expect((await fetch(link, { method: 'POST' })).status).toBe(200);
	expect(await fees.upload()).toMatchObject({ optOuts: 1, cost: report.cost });
});
