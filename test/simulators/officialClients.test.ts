// What the vendors' own SDKs send and expect, where that goes beyond their documents.
import { gunzipSync, gzipSync } from 'node:zlib';
import { basicClient, call, useSandbox } from './support';

const { sandbox } = useSandbox();

describe('SMSOnlineGH', () => {
	const PACKED = 'application/vnd.zenoph.zbm.gzbin+xml';
	const LATER = '<schedule><dateTime>2099-01-02 09:30</dateTime></schedule>';
	const request = (more = '') =>
		`<request><text>Hi</text><type>0</type><sender>ACME</sender>${more}<destinations><to>233200000001</to></destinations></request>`;
	const vendor = () => sandbox.simulators.smsOnlineGh;
	const post = (path: string, body = '', headers = {}) =>
		fetch(`${vendor().url}/v5/${path}`, {
			method: 'POST',
			body,
			headers: {
				authorization: `key ${vendor().credentials.apiKey}`,
				accept: 'application/xml',
				'content-type': 'application/xml',
				...headers,
			},
		});

	test('takes a compressed request', async () => {
		const body = gzipSync(request()).toString('base64');
		await post('message/sms/send', body, { 'content-type': PACKED });
		expect(vendor().messages).toMatchObject([{ text: 'Hi' }]);
	});

	test.each([
		['report/message/delivery', '<id>2104</id>'],
		['message/scheduled/load', '<dateTime>2099-01-02 09:30:00</dateTime>'],
		['message/scheduled/destinations/load', '<to>233200000001</to>'],
	])('compresses %s when asked', async (path, content) => {
		await post('message/sms/send', request(LATER));
		const reply = await post(`${path}/${vendor().messages[0].batchId}`, '', { accept: PACKED });
		expect(reply.headers.get('content-type')).toBe(PACKED);
		expect(gunzipSync(Buffer.from(await reply.text(), 'base64')).toString()).toContain(content);
	});

	test('leaves the data element out when there is none', async () => {
		const reply = await post('account/balance', '', { authorization: 'key wrong' });
		expect(await reply.text()).toMatch(/<\/handshake><\/response>$/);
	});

	test.each([' ls', '   ls'])('gives the settings for a key followed by "%s"', async (suffix) => {
		const authorization = `key ${vendor().credentials.apiKey}${suffix}`;
		expect(await (await post('auth', '', { authorization })).text()).toContain('<name>ACME</name>');
	});
});

describe('Jiguang', () => {
	const vendor = () => sandbox.simulators.jiguang;
	const post = (path: string, body: Buffer | FormData) => {
		const { appKey, masterSecret } = vendor().credentials;
		const headers = { authorization: `Basic ${btoa(`${appKey}:${masterSecret}`)}` };
		return call(`${vendor().url}/v1/${path}`, { method: 'POST', headers, body });
	};
	const signature = (image = '89504e470d0a1a0a') => {
		const form = new FormData();
		form.set('sign', '新商店');
		form.set('image0', new Blob([Buffer.from(image, 'hex')]), 'licence.png');
		return form;
	};

	test('takes JSON without a content type, a numeric phone and a template id as text', async () => {
		const batch = { temp_id: '2005', recipients: [{ mobile: 13800000001 }] };
		await post('messages/batch', Buffer.from(JSON.stringify(batch)));
		expect(vendor().requests[0].headers['content-type']).toBeUndefined();
		expect(vendor().messages).toMatchObject([{ to: '+8613800000001' }]);
	});

	test.each(['sign', 'sign/'])('creates a signature at %s, one at a time', async (path) => {
		expect((await post(path, signature())).json).toEqual({ sign_id: 4 });
		expect(vendor().store.signatures.get(4)).toEqual({ sign: '新商店', status: 0 });
		expect((await post(path, signature())).json).toMatchObject({ error: { code: 50103 } });
	});

	test('updates only a rejected signature, and takes only pictures', async () => {
		expect((await post('sign/2', signature())).status).toBe(403);
		expect((await post('sign/3', signature('25504446'))).json).toMatchObject({
			error: { code: 50101 },
		});
		expect((await post('sign/3', signature())).json).toEqual({ sign_id: 3 });
	});

	test('can insist on the signature form with identity documents', async () => {
		vendor().takesOldSignatureForm = false;
		expect((await post('sign', signature())).json).toMatchObject({ error: { code: 50007 } });
	});
});

describe('EngageLab', () => {
	const post = (provider: string, path: string, body: object) => {
		const { baseUrl, devKey, devSecret } = sandbox.simulators[provider].credentials;
		return basicClient(baseUrl, devKey, devSecret)('POST', path, body);
	};
	const TEMPLATE = {
		template_id: 'sign-in',
		send_channel_strategy: 'sms',
		verify_code_config: { verify_code_type: 4, verify_code_len: 8, verify_code_ttl: 2 },
		sms_config: {
			template_type: 2,
			template_custom_config: { custom_sub_type: 'authentication', custom_content: '{{code}}' },
		},
	};

	test('takes an SMS without params, and delivers the braces', async () => {
		const template = { id: '2001000000000000012' };
		await post('engageLabSms', 'messages', { to: ['+12025550101'], template });
		expect(sandbox.simulators.engageLabSms.messages).toMatchObject([{ text: '{{content}}' }]);
	});

	test('takes a list of numbers for a custom message', async () => {
		const to = ['+12025550101', '+12025550102'];
		await post('engageLabOtp', 'custom-messages', { to, template: { id: 'balance_notice' } });
		expect(sandbox.simulators.engageLabOtp.messages.map((message) => message.to)).toEqual(to);
	});

	test('creates an OTP template, whose codes follow its settings', async () => {
		const vendor = sandbox.simulators.engageLabOtp;
		expect((await post('engageLabOtp', 'template-configs', TEMPLATE)).json).toMatchObject({
			code: 0,
		});
		vendor.review('template', 'sign-in', true);
		await post('engageLabOtp', 'messages', { to: '+12025550101', template: { id: 'sign-in' } });
		expect(vendor.messages[0].text).toMatch(/^[A-Z]{8}$/);
	});

	test.each([
		[{ send_channel_strategy: 'sms|voice' }, 3003],
		[{ send_channel_strategy: 'sms|email' }, 3002],
		[{ verify_code_config: undefined }, 3002],
		[{ template_id: 'login_code' }, 3003],
	])('refuses an OTP template with %j', async (change, code) => {
		const { json } = await post('engageLabOtp', 'template-configs', { ...TEMPLATE, ...change });
		expect(json).toMatchObject({ code });
	});
});
