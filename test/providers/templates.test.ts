import '../support/noWaiting';
import { variablesMark } from '../../nodes/fields/templatePanel';
import { locator } from '../../tools/launcher/workflows';
import { runNode } from '../support/engine';
import { verdicts } from '../support/results';
import { inHours, phone, rowsFor, sendThrough } from '../support/samples';
import { phones, sandbox, sendRequests } from '../support/sandbox';

const pairs = (values: Record<string, string>) => ({
	variables: { values: Object.entries(values).map(([name, value]) => ({ name, value })) },
});
const REWORD = {
	jiguang: (template: string) =>
		Object.assign(sandbox.simulators.jiguang.store.templates.get(2001)!, { template }),
	engageLabSms: (template_content: string) =>
		Object.assign(sandbox.simulators.engageLabSms.store.templates.get('2001000000000000011')!, {
			template_content,
		}),
	engageLabOtp: (customText: string) =>
		Object.assign(sandbox.simulators.engageLabOtp.store.templates.get('balance_notice')!, {
			customText,
		}),
};

describe.each(Object.keys(REWORD))('a template at %s', (provider) => {
	const vendor = () => sandbox.simulators[provider];
	const send = (more = {}) =>
		runNode(sendThrough(provider, {}, more), { rows: rowsFor(provider, 1) });

	test('has a variable in any double braces', async () => {
		REWORD[provider]('{{first-name}} {{order.id}} {{2fa}} {{ name }}.');
		const { sms } = await send(pairs({ 'first-name': 'Ama', 'order.id': 'A7', '2fa': '0042' }));
		expect(sms[0].text).toBe('Ama A7 0042 N1.');
		expect(vendor().messages[0].text).toMatch(/Ama A7 0042 N1\.$/);
	});

	describe('mapped in the editor', () => {
		const mapped = (value: object, more = {}) =>
			runNode(sendThrough(provider, {}, { templateVariables: { value, schema: [] }, ...more }), {
				rows: [{ ...rowsFor(provider, 1)[0], pupil: 'Ama', blank: '' }],
			});

		test('takes a dragged column, and for a blank field the column of its name', async () => {
			REWORD[provider]('{{text}} {{mode}} {{name}}.');
			await mapped({ '{{text}}': '={{ $json.pupil }}', '{{mode}}': 'owes', '{{name}}': '' });
			expect(vendor().messages[0].text).toMatch(/Ama owes N1\.$/);
		});

		test.each([
			[{ '{{name}}': '={{ $json.blank }}' }, {}, /'Template Variables: name' is blank/],
			[{ '{{name}}': 'Esi' }, pairs({ name: 'Ama' }), /"name" has a value under both/],
			[{ '{{gone}}': 'Esi' }, {}, /no variable "gone".*choose it again/],
		])('refuses %j beside %j', async (value, more, cause) => {
			expect((await mapped(value, more)).error?.message).toMatch(cause);
			expect(vendor().messages).toEqual([]);
		});

		const chosen = () => String(sendThrough(provider).templateId.value);
		const shownFor = (id: string, more = {}) =>
			runNode(
				sendThrough(
					provider,
					{},
					{ templateVariables: { value: {}, schema: [variablesMark(id)] }, ...more },
				),
				{ rows: [{ ...rowsFor(provider, 1)[0], template: chosen() }] },
			);

		test("is refused with another template's variables", async () => {
			expect((await shownFor('77')).error?.message).toMatch(
				/still belongs to "77".*choose "77" and then/,
			);
			expect(vendor().messages).toEqual([]);
		});

		test('is sent with its own', async () => {
			expect(verdicts((await shownFor(chosen())).sms)).toEqual(['accepted']);
		});

		test.each(['{$template}', '={{ $json.template }}'])('may differ by row as %s', async (id) => {
			const { sms } = await shownFor('77', { templateId: locator(id) });
			expect(verdicts(sms)).toEqual(['accepted']);
		});
	});

	test('fails the row when such a variable has no value', async () => {
		REWORD[provider]('Order {{order-no}}');
		expect((await send()).error?.message).toMatch(/order-no/);
		expect(vendor().messages).toEqual([]);
	});

	test('refuses a variable that it lacks, and lists those that it has', async () => {
		const { error } = await send(pairs({ customer: 'Ama' }));
		expect(error?.message).toMatch(/no variable "customer".*"name", "balance"/);
		expect(vendor().messages).toEqual([]);
	});

	test.each(['internalBefore', 'resetBefore'])('is read again after one %s', async (fault) => {
		vendor().otherFaults = [fault];
		expect(verdicts((await send()).sms)).toEqual(['accepted']);
	});
});

test.each([true, false])('single braces are called uncertain (dry run: %s)', async (dryRun) => {
	REWORD.engageLabSms('Hi {name}, you owe {{balance}}.');
	const { sms, hints } = await runNode(sendThrough('engageLabSms', { dryRun }), {
		rows: rowsFor('engageLabSms', 1),
	});
	expect(sms[0].detail).toMatch(/uncertain.*\{name\}/);
	expect(hints.map(({ message }) => message).join()).toMatch(/uncertain.*\{name\}/);
});

describe.each([
	['jiguang', '1', '2005'],
	['engageLabOtp', 'login_code', 'balance_notice'],
])('a code through %s', (provider, codeTemplate, otherTemplate) => {
	const vendor = () => sandbox.simulators[provider];
	const sendCode = (id: string, options = {}) =>
		runNode({
			provider,
			resource: 'verificationCode',
			operation: 'send',
			to: phone(provider, 1),
			templateId: locator(id),
			options,
		});

	test('goes without its text when the template cannot be read', async () => {
		vendor().otherFaults = Array(9).fill('internalBefore');
		expect((await sendCode(codeTemplate)).sms).toMatchObject([{ status: 'accepted', text: null }]);
		expect(vendor().messages[0].text).toMatch(/\d{6}/);
	});

	test.each([true, false])('refuses a template for other texts (dry run: %s)', async (dryRun) => {
		const { sms } = await sendCode(otherTemplate, { dryRun, splitOutputs: true });
		expect(sms).toMatchObject([
			{ status: 'failed', detail: expect.stringMatching(/not one for codes/) },
		]);
		expect(sendRequests(vendor())).toEqual([]);
	});
});

test('a dry run refuses an EngageLab template whose signature is back in review', async () => {
	sandbox.simulators.engageLabSms.store.signatures.get('2001000000000000021')!.status = 1;
	const { sms } = await runNode(
		sendThrough('engageLabSms', { dryRun: true }, { templateId: locator('2001000000000000014') }),
		{ rows: rowsFor('engageLabSms', 1) },
	);
	expect(verdicts(sms)).toEqual(['failed sender_rejected']);
});

describe("Jiguang's single send", () => {
	const vendor = () => sandbox.simulators.jiguang;
	const paths = () => sendRequests(vendor()).map(({ path }) => path);

	test('takes a lone recipient, and its id keeps all 19 digits', async () => {
		const { sms } = await runNode(sendThrough('jiguang'), { rows: rowsFor('jiguang', 1) });
		expect(paths()).toEqual(['/v1/messages']);
		expect(sms[0].messageId).toBe(vendor().messages[0].id);
	});

	test.each([
		[{}, '/v1/messages'],
		[{ sendAt: inHours(2) }, '/v1/schedule'],
	])('takes each row of a code template, with %j', async (options, path) => {
		const rows = [
			{ phone: `${phone('jiguang', 1)}, ${phone('jiguang', 2)}`, code: '0042' },
			{ phone: phone('jiguang', 3), code: '7777' },
		];
		await runNode(sendThrough('jiguang', options, { templateId: locator('1') }), { rows });
		expect(paths()).toEqual([path, path, path]);
		expect(phones(vendor())[2]).toContain('7777');
	});
});
