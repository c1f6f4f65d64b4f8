import { sandbox } from '../support/sandbox';
import { serveTrigger } from '../support/trigger';

describe('an SMSOnlineGH callback with many destinations', () => {
	async function push(destinations: number, shared: object) {
		const trigger = await serveTrigger('smsOnlineGh');
		const items = Array.from({ length: destinations }, (_, id) => ({ id, status: { id: 2110 } }));
		const body = JSON.stringify({ data: { batch: 'b', ...shared, destinations: items } });
		const { query } = sandbox.simulators.smsOnlineGh.buildCallback('DS_DELIVERED');
		const { status } = await trigger.post({ query, body });
		return { status, events: trigger.events() };
	}
	const fields = Object.fromEntries(Array.from({ length: 5000 }, (_, index) => [`f${index}`, 1]));

	test('gets 413 past 10,000', async () => {
		expect(await push(10_001, fields)).toEqual({ status: 413, events: [] });
	});

	test.each([
		['5,000 other fields', fields],
		['a long text', { text: 'x'.repeat(500_000) }],
		['a long batch id', { batch: 'x'.repeat(500_000) }],
	])('does not copy %s into each event', async (_, shared) => {
		const { events } = await push(2000, shared);
		expect(events).toHaveLength(2000);
		expect(events[0].raw).toMatchObject(shared);
		expect(JSON.stringify(events[1]).length).toBeLessThan(1000);
	});
});

test('an EngageLab callback gets 413 past 10,000 rows', async () => {
	const trigger = await serveTrigger('engageLabSms');
	const callback = sandbox.simulators.engageLabSms.buildCallback('sent');
	const body = JSON.stringify({ rows: Array(10_001).fill({}) });
	expect((await trigger.post({ ...callback, body })).status).toBe(413);
});

describe('a reply of 退订 is an opt-out', () => {
	const GBK = Buffer.from('cdcbb6a9', 'hex');
	const MARK = Buffer.from('efbbbf', 'hex');
	const UTF8 = Buffer.from('退订');
	const around = (body: string, bytes: Buffer) => {
		const [before, after] = body.split('TEXT').map((part) => Buffer.from(part));
		return Buffer.concat([before, bytes, after]);
	};
	const unescaped = (body: string) => decodeURIComponent(body);

	test.each<[string, string, (body: string) => Buffer | string]>([
		['jiguang', 'in escaped GBK', (body) => body.replace('TEXT', '%CD%CB%B6%A9')],
		['jiguang', 'in bare GBK', (body) => around(unescaped(body), GBK)],
		['jiguang', 'after a byte-order mark', (body) => Buffer.concat([MARK, around(body, UTF8)])],
		['engageLabSms', 'in GBK', (body) => around(body, GBK)],
		[
			'engageLabOtp',
			'after a byte-order mark',
			(body) => Buffer.concat([MARK, around(body, UTF8)]),
		],
	])('from %s, %s', async (provider, _, encode) => {
		const vendor = sandbox.simulators[provider];
		const trigger = await serveTrigger(provider);
		const callback = vendor.buildCallback(vendor.replyKind, { text: 'TEXT' });
		await trigger.post({ ...callback, body: encode(callback.body) as string });
		expect(trigger.events()).toMatchObject([{ text: '退订', optOut: true, verified: true }]);
	});

	test('UTF-8 that is cut inside a character is not taken for GBK', async () => {
		const trigger = await serveTrigger('jiguang');
		const callback = sandbox.simulators.jiguang.buildCallback('reply', { text: 'TEXT' });
		const body = callback.body.replace('TEXT', `${encodeURIComponent('请退订')}%E5`);
		await trigger.post({ ...callback, body });
		expect(trigger.events()).toMatchObject([{ text: '请退订\uFFFD' }]);
	});
});
