// One-time codes: our own, and the limits on every vendor's.
import '../support/noWaiting';
import { locator } from '../../tools/launcher/workflows';
import { systemClock } from '../../nodes/core/clock';
import { onBothDatabases } from '../log/support';
import { runNode } from '../support/engine';
import { verdicts } from '../support/results';
import { phone, rowsFor, sendThrough } from '../support/samples';
import { sandbox } from '../support/sandbox';

const SENDS = {
	smsOnlineGh: { sender: locator('ACME'), text: 'Hi {$name}, use {$code}' },
	jiguang: { templateId: locator('1') },
	engageLabOtp: { templateId: locator('login_code') },
};
const run = (parameters, rows: object[] = [{}], setup = {}) =>
	runNode({ resource: 'verificationCode', ...parameters }, { rows, ...setup });

function sendCode(provider: string, more = {}, row = {}) {
	return run({ provider, operation: 'send', to: '{$phone}', ...SENDS[provider], ...more }, [
		{ phone: phone(provider, 1), name: 'Esi', ...row },
	]);
}

function codesOnPhones(provider: string): string[] {
	return sandbox.simulators[provider].messages.map(({ text }) => /\d{6}/.exec(text)![0]);
}

async function verify(
	provider: string,
	messageId: unknown,
	code: string | number,
	options = {},
	setup = {},
) {
	const { sms } = await run(
		{ provider, operation: 'verify', messageId, code, options },
		[{}],
		setup,
	);
	return sms[0].verified ? 'verified' : sms[0].reason;
}

const wrong = (code: string) => String((Number(code) + 1) % 1e6).padStart(6, '0');

onBothDatabases(() => {
	describe.each(Object.keys(SENDS))('%s', (provider) => {
		test('guesses made at once count one by one, and then not even the right code passes', async () => {
			const [{ messageId }] = (await sendCode(provider)).sms;
			const [code] = codesOnPhones(provider);
			const answers = await Promise.all(
				Array.from({ length: 8 }, () => verify(provider, messageId, wrong(code))),
			);
			expect(answers.sort()).toEqual([
				...Array(3).fill('too_many_attempts'),
				...Array(5).fill('wrong_code'),
			]);
			expect(await verify(provider, messageId, code)).toBe('too_many_attempts');
		});

		test('a code is checked by its number, with words for the visitor', async () => {
			const check = async (code: string, to = phone(provider, 1)) =>
				(await run({ provider, operation: 'verify', to, code, options: { maxAttempts: 2 } }))
					.sms[0];
			expect((await sendCode(provider)).sms[0]['visitorMessage']).toBe('We have sent you a code.');
			const [code] = codesOnPhones(provider);
			expect(await check(code, phone(provider, 2))).toMatchObject({
				verified: false,
				reason: 'not_found',
			});
			expect(await check(wrong(code))).toMatchObject({
				attemptsLeft: 1,
				visitorMessage: 'That code is wrong. You have 1 attempt left.',
			});
			expect(await check(code)).toMatchObject({ verified: true });
			expect(await check(code)).toMatchObject({
				verified: false,
				attemptsLeft: 0,
				visitorMessage: expect.stringMatching(/ask for a new code/),
			});
		});

		test('a code that is asked for too soon has words for the visitor', async () => {
			await sendCode(provider);
			const parameters = { provider, operation: 'send', to: '{$phone}', ...SENDS[provider] };
			const rows = [{ phone: phone(provider, 1), name: 'Esi' }];
			const { sms } = await run(parameters, rows, { node: { onError: 'continueRegularOutput' } });
			expect(sms[0]['visitorMessage']).toMatch(/^Please wait a minute/);
		});

		test('a new code ends the earlier ones', async () => {
			const options = { resendSeconds: 0 };
			const [first] = (await sendCode(provider, { options })).sms;
			sandbox.simulators[provider].advanceClock(61_000);
			// EngageLab sends one template to a number only once while its code is valid.
			const other = provider === 'engageLabOtp' && { templateId: locator('stock_code') };
			const [second] = (await sendCode(provider, { options, ...other })).sms;
			const codes = codesOnPhones(provider);
			expect(await verify(provider, first.messageId, codes[0])).toBe('code_expired');
			expect(await verify(provider, second.messageId, codes[1])).toBe('verified');
			expect(await verify(provider, first.messageId, codes[0])).toBe('code_expired');
		});

		test('a code that has lost its first zero to a number field passes', async () => {
			const rows = rowsFor(provider, 150);
			const { sms } = await run(
				{ provider, operation: 'send', to: '{$phone}', ...SENDS[provider] },
				rows,
			);
			const { to, text } = sandbox.simulators[provider].messages.find((one) =>
				/(?<!\d)0\d{5}/.test(one.text),
			)!;
			const { messageId } = sms.find((one) => one.to === to)!;
			expect(await verify(provider, messageId, Number(/\d{6}/.exec(text)![0]))).toBe('verified');
		});

		test.each([
			['Code 123456', 'verified'],
			['code: 123 456.', 'verified'],
			['Your code is 123456. 10 minutes to use it', 'verified'],
			['123456 or 0123456789', 'verified'],
			['Code 1234560', 'wrong_code'],
			['123456 or WRONG', 'wrong_code'],
		])('a visitor who enters "%s" is %s', async (entered, verdict) => {
			const [{ messageId }] = (await sendCode(provider)).sms;
			const [code] = codesOnPhones(provider);
			const typed = entered
				.replace(/(?<!0)123( ?)456/, (_, gap) => code.slice(0, 3) + gap + code.slice(3))
				.replace('WRONG', wrong(code));
			expect(await verify(provider, messageId, typed)).toBe(verdict);
		});

		test('a second code has to wait', async () => {
			await sendCode(provider);
			const again = () =>
				sendCode(provider, { options: { splitOutputs: true, allowDuplicates: true } });
			expect(verdicts((await again()).sms)).toEqual(['failed rate_limited']);
			expect(sandbox.simulators[provider].messages).toHaveLength(1);
			await systemClock.sleep(31_000);
			sandbox.reset();
			expect(verdicts((await again()).sms)).toEqual(['accepted']);
		});
	});

	test('with no option set, a number gets five codes a day', async () => {
		await runNode(sendThrough('smsOnlineGh'), { rows: rowsFor('smsOnlineGh', 1) });
		const ask = async (options = {}) => {
			await systemClock.sleep(31_000);
			return (await sendCode('smsOnlineGh', { options })).sms[0];
		};
		for (let count = 0; count < 5; count++) expect((await ask()).status).toBe('accepted');
		expect(await ask()).toMatchObject({
			reason: 'over_limit',
			detail: expect.stringMatching(/5 codes.*'Max Messages per Number per Day'/),
		});
		expect((await ask({ maxPerNumberPerDay: 10 })).status).toBe('accepted');
		await systemClock.sleep(24 * 3_600_000);
		expect((await ask()).status).toBe('accepted');
	});

	test('with no option set, an account sends 300 codes an hour', async () => {
		const rows = rowsFor('smsOnlineGh', 303);
		const ask = async (list, options = {}) =>
			(
				await run(
					{
						provider: 'smsOnlineGh',
						operation: 'send',
						to: '{$phone}',
						...SENDS.smsOnlineGh,
						options,
					},
					list,
				)
			).sms;
		const sms = await ask(rows.slice(0, 301));
		expect(sms.filter(({ status }) => status !== 'accepted')).toMatchObject([
			{ reason: 'over_limit', detail: expect.stringMatching(/300 codes.*'Max Codes per Hour'/) },
		]);
		expect(verdicts(await ask(rows.slice(300, 302), { maxCodesPerHour: 301 }))).toEqual([
			'accepted',
			'skipped over_limit',
		]);
		await systemClock.sleep(3_600_000);
		expect(verdicts(await ask(rows.slice(302)))).toEqual(['accepted']);
	});

	test('our own code passes once, in time, and through its own account', async () => {
		const provider = 'smsOnlineGh';
		const [{ messageId }] = (await sendCode(provider)).sms;
		const [code] = codesOnPhones(provider);
		const another = { credentialId: '2', credentials: { apiKey: 'another-key' } };
		expect(await verify(provider, messageId, code, {}, another)).toBe('not_found');
		expect(await verify(provider, messageId, wrong(code))).toBe('wrong_code');
		const typed = `${code.slice(0, 3)} ${code.slice(3)}`;
		const both = await Promise.all([1, 2].map(() => verify(provider, messageId, typed)));
		expect(both.sort()).toEqual(['code_used', 'verified']);

		const [later] = (await sendCode(provider, { options: { resendSeconds: 0, validMinutes: 2 } }))
			.sms;
		await systemClock.sleep(121_000);
		expect(await verify(provider, later.messageId, codesOnPhones(provider)[1])).toBe(
			'code_expired',
		);
	});
});

test('each number gets a code of its own, which no result shows and no column can set', async () => {
	const numbers = [1, 2, 3].map((index) => phone('smsOnlineGh', index));
	const { json, sms } = await sendCode('smsOnlineGh', {}, { phone: numbers, code: '111111' });
	const codes = codesOnPhones('smsOnlineGh');
	expect(new Set([...codes, '111111']).size).toBe(4);
	expect(sms.map(({ text }) => text)).toEqual(Array(3).fill('Hi Esi, use ******'));
	expect(codes.filter((code) => JSON.stringify(json).includes(code))).toEqual([]);
});

test.each(['xml', 'json'])('a code whose send has %s ids passes', async (requestFormat) => {
	const parameters = {
		provider: 'smsOnlineGh',
		operation: 'send',
		to: phone('smsOnlineGh', 1),
		sender: locator('ACME'),
	};
	const [{ messageId }] = (await run(parameters, [{}], { credentials: { requestFormat } })).sms;
	expect(await verify('smsOnlineGh', messageId, codesOnPhones('smsOnlineGh')[0])).toBe('verified');
});

test('a code whose answer was lost still passes', async () => {
	sandbox.simulators.smsOnlineGh.faults = ['resetAfter'];
	const [{ status, messageId }] = (await sendCode('smsOnlineGh')).sms;
	expect(status).toBe('unknown');
	expect(await verify('smsOnlineGh', messageId, codesOnPhones('smsOnlineGh')[0])).toBe('verified');
});

test('a text without a place for the code is refused', async () => {
	const { error } = await sendCode('smsOnlineGh', { text: 'Your code is {code}' });
	expect(error?.message).toMatch(/\{\$code\}/);
	expect(sandbox.simulators.smsOnlineGh.messages).toEqual([]);
});
