import '../support/noWaiting';
import { locator } from '../../tools/launcher/workflows';
import { basicClient } from '../simulators/support';
import { runNode } from '../support/engine';
import { verdicts } from '../support/results';
import { inHours, phone, rowsFor, sendThrough } from '../support/samples';
import { sandbox } from '../support/sandbox';

function schedulesAt(provider: string) {
	const vendor = () => sandbox.simulators[provider];
	return {
		vendor,
		number: (index: number) => phone(provider, index),
		async schedule(count: number, options = {}, more = {}) {
			const parameters = sendThrough(provider, { sendAt: inHours(2), ...options }, more);
			const { json } = await runNode(parameters, { rows: rowsFor(provider, count) });
			vendor().requests = [];
			return json;
		},
		act: (operation: string, rows: object[], more = {}) =>
			runNode(
				{
					provider,
					resource: 'scheduledMessage',
					operation,
					scheduleId: '{$sms.scheduleId}',
					...more,
				},
				{ rows },
			),
		waiting: (): string[] =>
			vendor()
				.messages.filter(({ state }) => state === 'scheduled')
				.map(({ to, text, sendAt }) => `${to} ${text} ${sendAt}`)
				.sort(),
		writes: () =>
			vendor().requests.filter(
				({ method, path }) => /PUT|DELETE/.test(method) || /update|cancel/.test(path),
			),
	};
}

describe.each(['smsOnlineGh', 'jiguang'])('a schedule at %s', (provider) => {
	const { vendor, number, schedule, act, waiting, writes } = schedulesAt(provider);

	test("loses only the recipient that a cancel names in 'To'", async () => {
		const rows = await schedule(3);
		const [first, , third] = waiting();
		const { sms } = await act('cancel', [rows[1]], { to: '{$phone}' });
		expect(sms).toMatchObject([{ status: 'done', detail: expect.stringContaining(number(2)) }]);
		expect(waiting()).toEqual([first, third]);
	});

	test.each(['{$phone}', '={{ $json.phone }}'])(
		'is not cancelled for everyone by a blank cell in %s, or by a stranger',
		async (to) => {
			const [row] = await schedule(3);
			const rows = ['', number(7), number(1)].map((cell) => ({ ...row, phone: cell }));
			expect(verdicts((await act('cancel', rows, { to })).sms)).toEqual([
				'failed missing_number',
				'failed not_found',
				'done',
			]);
			expect(waiting()).toHaveLength(2);
		},
	);

	test('is cancelled when its last recipient goes', async () => {
		const rows = await schedule(2);
		expect(verdicts((await act('cancel', rows, { to: '{$phone}' })).sms)).toEqual(['done', 'done']);
		expect(waiting()).toEqual([]);
		expect(writes()).toHaveLength(1);
	});

	test('loses 100 of 1,000 recipients in one change', async () => {
		const rows = await schedule(1000);
		const rest = waiting().slice(100);
		const { sms } = await act('cancel', rows.slice(0, 100), { to: '{$phone}' });
		expect(new Set(verdicts(sms))).toEqual(new Set(['done']));
		expect(waiting()).toEqual(rest);
		expect(writes()).toHaveLength(1);
		expect(vendor().requests.length).toBeLessThanOrEqual(5);
	});

	test('is changed once for all its rows, and each row gets only its own recipient', async () => {
		const rows = await schedule(50);
		const { sms } = await act('update', rows, { updateFields: { sendAt: inHours(3) } });
		expect(writes()).toHaveLength(1);
		expect(sms[49]).toMatchObject({ status: 'done', changed: ['sendAt'] });
		expect(sms).toMatchObject(rows.map(({ phone }) => ({ recipients: [{ to: phone }] })));
	});

	test('refuses an update with no field', async () => {
		const { error } = await act('update', await schedule(2));
		expect(error?.message).toMatch(/nothing to change/);
		expect(vendor().requests).toEqual([]);
	});

	test('is left alone, and says so, when it already is as asked', async () => {
		const sendAt = inHours(4);
		const { sms } = await act('update', await schedule(2, { sendAt }), {
			updateFields: { sendAt },
		});
		expect(sms[0]).toMatchObject({
			changed: [],
			detail: expect.stringMatching(/Nothing was changed/),
		});
		expect(writes()).toEqual([]);
	});
});

describe('SMSOnlineGH', () => {
	const { vendor, number, schedule, act, waiting, writes } = schedulesAt('smsOnlineGh');

	test('the summary counts the schedules that one send became', async () => {
		const rows = rowsFor('smsOnlineGh', 2);
		rows[1].name = 'Kɔfi';
		const { hints } = await runNode(sendThrough('smsOnlineGh', { sendAt: inHours(2) }), { rows });
		expect(hints[0].message).toMatch(/2 scheduled\..* 2 schedules/);
	});

	test("an update removes each row's recipient in one request, and a stranger fails alone", async () => {
		const rows = (await schedule(120)).slice(0, 100);
		rows[0].phone = number(777);
		const { sms } = await act('update', rows, {
			destinations: { remove: [{ recipient: '{$phone}' }] },
		});
		expect(verdicts(sms)).toEqual(['failed not_found', ...Array(99).fill('done')]);
		expect(sms[1].detail).toMatch(/99 recipients removed/);
		expect(waiting()).toHaveLength(21);
		expect(vendor().requests).toHaveLength(5);
	});

	test.each([
		[{ updateFields: { sender: 'Nobody' } }, /not approved/],
		[{ destinations: { change: [{ recipient: number(1) }] } }, /needs a new/],
		[
			{ destinations: { change: [{ recipient: number(1), values: ['{$name}', '1'] }] } },
			/changed in two ways/,
		],
	])(
		'the update %j is refused before the vendor is asked to change anything',
		async (change, message) => {
			const rows = await schedule(2);
			expect((await act('update', rows, change)).error?.message).toMatch(message);
			expect(writes()).toEqual([]);
		},
	);

	test('recipients that the vendor drops for want of credit are named', async () => {
		const rows = await schedule(3);
		vendor().balance = 1;
		const text = `{$var1} {$var2} ${'x'.repeat(160)}`;
		const { sms, hints } = await act('update', rows, { updateFields: { text } });
		expect(waiting().join()).not.toContain(number(2));
		expect(sms[0]).toMatchObject({ reason: 'no_credit', lost: [number(2)] });
		expect(hints.map(({ message }) => message).join()).toContain(number(2));
	});
});

describe('Jiguang', () => {
	const { vendor, number, schedule, act, waiting, writes } = schedulesAt('jiguang');
	const variables = (name: string, value: string) => ({ variables: { values: [{ name, value }] } });
	const later = () => ({ updateFields: { sendAt: inHours(5) } });

	/** As another program would make it, so that the node knows nothing of it. */
	async function madeElsewhere(path: string, body: object) {
		const { baseUrl, appKey, masterSecret } = vendor().credentials;
		const order = { send_time: '2099-01-02 09:30:00', temp_id: 2005, sign_id: 2, ...body };
		const { json } = await basicClient(baseUrl, appKey, masterSecret)('POST', path, order);
		return [{ sms: { scheduleId: (json as { schedule_id: string }).schedule_id } }];
	}

	test.each([
		[{ updateFields: { templateId: '2001' } }, /no value for "balance"/],
		[{ updateFields: { templateId: '2003' } }, /still in review/],
		[{ updateFields: { signatureId: '3' } }, /not approved the signature/],
		[variables('name', '【Li】'), /does not allow 【/],
		[variables('name', 'x'.repeat(500)), /500 at most/],
		[variables('Name', 'Li'), /no variable "Name".*"name"/],
	])('the update %j is refused as a send would be, and nobody is lost', async (change, message) => {
		const rows = await schedule(3, {}, { templateId: locator('2000') });
		const before = waiting();
		expect((await act('update', rows, change)).error?.message).toMatch(message);
		expect(writes()).toEqual([]);
		expect(waiting()).toEqual(before);
	});

	test('recipients that the vendor still drops are put back as they were', async () => {
		const rows = await schedule(3, { signatureId: '2' });
		const before = waiting();
		vendor().balance = 1;
		const { error } = await act('update', rows, {
			...later(),
			...variables('name', 'x'.repeat(80)),
		});
		expect(error?.message).toMatch(/put back as it was/);
		expect(waiting()).toEqual(before);
	});

	test('those who cannot be put back are named', async () => {
		const rows = await schedule(3);
		vendor().balance = 1;
		// Reading the schedule and template, the update, reading it back, and then the repair.
		vendor().otherFaults = [null, null, null, null, 'badGatewayBefore'];
		const { sms } = await act('update', rows, variables('name', 'x'.repeat(80)));
		expect(sms[0]).toMatchObject({ status: 'unknown', detail: expect.stringContaining(number(3)) });
	});

	test('someone who has opted out since is named, and the update stands for the others', async () => {
		vendor().magicNumbers = false;
		const recipients = [number(1), number(9997)].map((to) => ({ mobile: to.slice(3) }));
		const rows = await madeElsewhere('schedule/batch', { recipients });
		vendor().magicNumbers = true;
		expect((await act('update', rows, later())).sms).toMatchObject([
			{ status: 'done', reason: 'opted_out', changed: ['sendAt'], lost: [number(9997)] },
		]);
		expect(waiting()).toHaveLength(1);
	});

	test.each([
		['update', later()],
		['cancel', { to: number(1) }],
	])('%s keeps the signature of a schedule that the node made', async (operation, change) => {
		const { sms } = await act(operation, await schedule(2, { signatureId: '2' }), change);
		expect(waiting().at(-1)).toContain('【Acme】');
		expect(sms[0].detail).not.toMatch(/signature/);
	});

	test('a single schedule from elsewhere is updated, and the result tells of its signature', async () => {
		const rows = await madeElsewhere('schedule', { mobile: number(1).slice(3) });
		const change = later();
		const { sms } = await act('update', rows, change);
		expect(sms[0]).toMatchObject({
			status: 'done',
			sendAt: change.updateFields.sendAt,
			detail: expect.stringMatching(/now has the app's default signature/),
		});
		expect(writes().map(({ path }) => path)).toEqual([`/v1/schedule/${rows[0].sms.scheduleId}`]);
	});

	test('a batch of one from elsewhere is updated too', async () => {
		const rows = await madeElsewhere('schedule/batch', {
			recipients: [{ mobile: number(1).slice(3) }],
		});
		expect(verdicts((await act('update', rows, later())).sms)).toEqual(['done']);
	});

	test('Get never passes a cancelled schedule off as waiting', async () => {
		const rows = await schedule(2);
		expect((await act('get', rows)).sms[0]).toMatchObject({
			state: 'unknown',
			detail: expect.stringMatching(/does not say whether .* cancelled/),
		});
		await act('cancel', rows);
		expect((await act('get', rows)).sms[0]).toMatchObject({ state: 'cancelled' });
	});
});

describe.each(['smsOnlineGh', 'jiguang'])('a logged schedule at %s', (provider) => {
	const { vendor, number, waiting } = schedulesAt(provider);
	const run = (parameters: object, rows?: object[]) =>
		runNode({ provider, ...parameters }, { rows });
	const act = (operation: string, rows: object[], more = {}) =>
		run(
			{ resource: 'scheduledMessage', operation, scheduleId: '{$sms.scheduleId}', ...more },
			rows,
		);
	const schedule = async () =>
		(await run(sendThrough(provider, { sendAt: inHours(2) }), rowsFor(provider, 3))).json;
	const logged = async () =>
		(await run({ resource: 'log', operation: 'getAll' })).sms
			.map(({ to, state }) => `${to} ${state}`)
			.sort();

	test.each([
		['get', {}],
		['update', { updateFields: { sendAt: inHours(3) } }],
	])('gives each row of %s only its own recipient', async (operation, more) => {
		const { sms } = await act(operation, await schedule(), more);
		expect(sms).toMatchObject(
			[1, 2, 3].map((index) => ({ recipients: [{ to: number(index) }], recipientCount: 3 })),
		);
	});

	const ownValue =
		provider === 'jiguang'
			? { variables: { values: [{ name: 'balance', value: '{$name}' }] } }
			: { updateFields: { text: '={{ $json.name }} {$var1} {$var2}' } };

	test.each([
		{ updateFields: { sendAt: '{$moved}' } },
		{ updateFields: { sendAt: '={{ $json.moved }}' } },
		ownValue,
	])("never gives one person's own value to the others: %j", async (change) => {
		const [row] = await schedule();
		const before = waiting();
		const { error } = await act('update', [{ ...row, moved: inHours(5) }], change);
		expect(error?.message).toMatch(/2 other recipients.*cancel it with 'To'/);
		expect(waiting()).toEqual(before);
	});

	test('moves everyone by a typed time, by all their rows, or by a row that is nobody’s', async () => {
		const rows = await schedule();
		const moved = [5, 6, 7].map((hours) => inHours(hours));
		const fromColumn = { updateFields: { sendAt: '{$moved}' } };
		const { scheduleId } = rows[0].sms as { scheduleId: string };
		await act('cancel', [rows[2]], { to: '{$sms.to}' });
		const results = [
			await act('update', [rows[0]], { updateFields: { sendAt: moved[0] } }),
			await act(
				'update',
				rows.slice(0, 2).map((row) => ({ ...row, moved: moved[1] })),
				fromColumn,
			),
			await act('update', [{ moved: moved[2] }], { ...fromColumn, scheduleId }),
		];
		expect(results.map(({ sms }) => sms[0].sendAt)).toEqual(moved);
	});

	test('finds a stored row by its local number, and gives a typed id everyone', async () => {
		const [{ sms }] = await schedule();
		const byId = { scheduleId: (sms as { scheduleId: string }).scheduleId };
		const rows = [{ cell: number(2).replace(/^\+(233|86)/, '0') }, { cell: 'nobody' }];
		expect((await act('get', rows, byId)).sms).toMatchObject([
			{ recipients: [{ to: number(2) }] },
			{ recipients: [] },
		]);
		expect((await act('get', [{}], byId)).sms[0].recipients).toHaveLength(3);
	});

	test('logs a cancel for one, and still places the reports of the others', async () => {
		const rows = await schedule();
		await act('cancel', [rows[0]], { to: '{$sms.to}' });
		expect(waiting()).toHaveLength(2);
		const ids = (
			await run({
				resource: 'log',
				operation: 'getAll',
				filters: { state: 'pending' },
				options: { refresh: false },
			})
		).sms.map(({ messageId }) => messageId);
		expect(ids.sort()).toEqual(
			vendor()
				.messages.filter(({ state }) => state === 'scheduled')
				.map(({ id }) => id)
				.sort(),
		);
		await act('cancel', rows);
		expect(await logged()).toEqual([1, 2, 3].map((index) => `${number(index)} not_sent`));
	});
});

describe('an update adds nobody who', () => {
	const { number, schedule, waiting } = schedulesAt('smsOnlineGh');
	const add = async (options = {}) => {
		const [row] = await schedule(1);
		const destinations = { add: [{ to: '{$new}', values: ['A', '1'] }] };
		const { sms } = await runNode(
			{
				resource: 'scheduledMessage',
				operation: 'update',
				scheduleId: '{$sms.scheduleId}',
				destinations,
				options,
			},
			{ rows: [8, 9].map((index) => ({ ...row, new: number(index) })) },
		);
		return [verdicts(sms), waiting().length];
	};

	test("is on 'Do Not Send To'", async () => {
		expect(await add({ doNotSendTo: '024 100 0008' })).toEqual([['skipped opted_out', 'done'], 2]);
	});

	test("is on the log's opt-out list", async () => {
		await runNode({ resource: 'optOut', operation: 'add', to: number(8) });
		expect(await add()).toEqual([['skipped opted_out', 'done'], 2]);
	});
});
