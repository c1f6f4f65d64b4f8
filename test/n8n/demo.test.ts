import { itemsOf, LOGIN, N8nClient } from '../../launcher/client';
import { chosenLine } from '../../launcher/install';
import { ROOT } from '../../launcher/packaging';
import { freePort, start, waitFor } from '../../launcher/processes';
import type { Started } from '../../launcher/processes';
import { chain, triggerNode, urlOf } from '../../launcher/workflows';
import { describeInBrowser, openPage } from '../support/browser';
import { n8n } from '../support/n8n';

const START_TIMEOUT_MS = 900_000;

/** Below the range that the system hands out, so that the next few are likely to be free too. */
async function firstOfFreePorts() {
	for (let first = 21_000; ; first += 20) {
		const ports = Array.from({ length: 10 }, (_, offset) => freePort(first + offset));
		if ((await Promise.allSettled(ports)).every(({ status }) => status === 'fulfilled'))
			return first;
	}
}

describeInBrowser('npm start', () => {
	let demo: Started;
	const printed = (label: string) => new RegExp(`${label}: +(\\S+)`).exec(demo.output())?.[1];

	beforeAll(async () => {
		const port = String(await firstOfFreePorts());
		demo = start('npm', ['start', '--', '--port', port], { cwd: ROOT });
		const isUp = () => {
			if (demo.child.exitCode !== null) throw new Error(demo.output());
			return printed('Phones');
		};
		await waitFor('the demo', isUp, START_TIMEOUT_MS);
		n8n.client = new N8nClient(printed('Editor')!, chosenLine());
		const login = { emailOrLdapLoginId: LOGIN.email, password: LOGIN.password };
		await n8n.client.rest('POST', 'login', login);
	}, START_TIMEOUT_MS);
	afterAll(() => demo?.stop());

	test('a trigger that the user added gets an event fired from the page of phones', async () => {
		const stored = await n8n.client.rest<Array<{ id; name; type }>>('GET', 'credentials');
		const { id, name, type } = stored.find((credential) => credential.type === 'jiguangSmsApi')!;
		const trigger = triggerNode({ provider: 'jiguang' }, { [type]: { id, name } });
		const url = urlOf(n8n.client.url, trigger);
		const page = await openPage(printed('Phones')!);
		const press = async (provider: string, button: string) => {
			const card = page.locator(`#${provider}`);
			await card.getByRole('button', { name: button }).click();
			return await card.locator('output').filter({ hasNotText: 'Sending…' }).textContent();
		};
		const save = async (provider: string) => {
			await page.locator(`#${provider}`).getByLabel('Callback URL').fill(url);
			return await press(provider, 'Check and save');
		};

		expect(await save('jiguang')).toMatch(/^Not saved.*HTTP 404.*not registered/);
		const workflow = await n8n.client.activate(chain('My replies', [trigger]));
		expect(await save('jiguang')).toMatch(/^Saved: the URL check passed.*“My replies”/);
		await page.locator('#jiguang').getByLabel('Text', { exact: true }).fill('退订');
		expect(await press('jiguang', 'Send reply')).toBe(
			`HTTP 200 from “SMS Dispatch Trigger” in the workflow “My replies” at ${url}.`,
		);
		const [execution] = await n8n.client.finished(workflow, 1);
		expect(itemsOf(execution, trigger.name)).toMatchObject([{ type: 'reply', text: '退订' }]);

		await save('smsOnlineGh');
		expect(await press('smsOnlineGh', 'Fire event')).toMatch(/^HTTP 401 .*“My replies”.*: \w+/);
		await page.setViewportSize({ width: 375, height: 700 });
		expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(375);
	});
});
