import { itemsOf } from '../../tools/launcher/client';
import { chain, optOutTriggerNode } from '../../tools/launcher/workflows';
import { describeInBrowser, openPage } from '../support/browser';
import { credentialFor, n8n, runInN8n, startEmptyLog, useSharedN8n } from '../support/n8n';
import { verdicts } from '../support/results';
import { rowsFor, sendThrough } from '../support/samples';
import { sandbox } from '../support/sandbox';

useSharedN8n();
beforeEach(startEmptyLog);

const rows = rowsFor('smsOnlineGh', 2);

async function send(text: string) {
	return verdicts((await runInN8n(sendThrough('smsOnlineGh', {}, { text }), rows)).sms);
}

function optOutWorkflow(path: string, provider = 'smsOnlineGh') {
	return chain('Opt-outs', [optOutTriggerNode({ provider, path }, credentialFor(provider))]);
}

describeInBrowser('in a browser', () => {
	test('a parent opts out of SMSOnlineGH texts by the link, and a machine that opens it changes nothing', async () => {
		const workflow = optOutWorkflow('p');
		const id = await n8n.client.activate(workflow);
		await send('Fees are due, {$name}. Opt out: {$optOutLink}');
		for (const { text } of sandbox.simulators.smsOnlineGh.messages) {
			const link = text.split('Opt out: ')[1];
			expect((await fetch(link)).status).toBe(200);
			await fetch(link, { method: 'HEAD' });
			expect((await fetch(link.slice(0, -1), { method: 'POST' })).status).toBe(404);
		}
		expect(await send('School opens on Monday')).toEqual(['accepted', 'accepted']);

		const phones = await openPage(sandbox.pageUrl);
		const opened = phones.context().waitForEvent('page');
		await phones.getByRole('article', { name: rows[0].phone }).getByRole('link').click();
		const page = await opened;
		await page.setViewportSize({ width: 320, height: 568 });
		await page.getByRole('button').waitFor();
		expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(320);
		await page.getByRole('button').click();
		await page.getByRole('heading', { name: 'You have opted out' }).waitFor();
		await fetch(page.url(), { method: 'POST' });

		expect(await send('Sports day is on Friday')).toEqual(['skipped opted_out', 'accepted']);
		const executions = await n8n.client.finished(id, 1);
		expect(executions.flatMap((run) => itemsOf(run, workflow.nodes[0].name))).toMatchObject([
			{ from: rows[0].phone, optOut: true, source: 'link' },
		]);
	});
});

test("n8n refuses a second account's trigger on the same path", async () => {
	await n8n.client.activate(optOutWorkflow('q'));
	await expect(n8n.client.activate(optOutWorkflow('q', 'twilio'))).rejects.toThrow(
		/conflict|already taken/i,
	);
});

test("a held message that does not go fails an execution of the account's only trigger", async () => {
	const id = await n8n.client.activate(optOutWorkflow('r'));
	sandbox.simulators.smsOnlineGh.balance = 0;
	const options = { heldBy: 'n8n', sendAt: new Date(Date.now() + 10_000).toISOString() };
	const { sms } = await runInN8n(sendThrough('smsOnlineGh', options), rows);
	expect(verdicts(sms)).toEqual(['scheduled', 'scheduled']);

	const [execution] = await n8n.client.finished(id, 1);
	expect(execution.status).toBe('error');
	expect(JSON.stringify(execution)).toMatch(/2 scheduled messages did not go\..*credit/);
});
