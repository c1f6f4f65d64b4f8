// What a user or a programmer would build without this package.
import { Agent, request } from 'node:http';
import type { OutgoingHttpHeaders } from 'node:http';
import { text } from 'node:stream/consumers';
import type { INode, INodeParameters } from 'n8n-workflow';
import { basicAuthorization } from '../../nodes/providers/common/secrets';
import { builtIn } from '../launcher/workflows';
import type { Vendors } from './vendors';

function pairs(values: Record<string, string | number>): INodeParameters {
	return { parameters: Object.entries(values).map(([name, value]) => ({ name, value })) };
}

export type BatchingVendor = 'smsOnlineGh' | 'jiguang' | 'infobip';

const TEXT = "'Hello ' + $json.name + '. You owe $' + $json.balance";

const REQUESTS: Record<BatchingVendor, (keys: Record<string, string>) => INodeParameters> = {
	smsOnlineGh: ({ baseUrl, apiKey }) => ({
		url: `${baseUrl}/v5/message/sms/send`,
		headerParameters: pairs({ Authorization: `key ${apiKey}`, Accept: 'application/json' }),
		contentType: 'form-urlencoded',
		bodyParameters: pairs({
			sender: 'ACME',
			type: '0',
			to: '={{ $json.phone.slice(1) }}',
			text: `={{ ${TEXT} }}`,
		}),
	}),
	jiguang: ({ baseUrl, appKey, masterSecret }) => ({
		url: `${baseUrl}/v1/messages`,
		headerParameters: pairs({ Authorization: basicAuthorization(appKey, masterSecret) }),
		bodyParameters: pairs({
			temp_id: 2001,
			mobile: '={{ $json.phone.slice(3) }}',
			temp_para: '={{ { name: $json.name, balance: $json.balance } }}',
		}),
	}),
	infobip: ({ baseUrl, apiKey }) => ({
		url: `${baseUrl}/sms/3/messages`,
		headerParameters: pairs({ Authorization: `App ${apiKey}` }),
		bodyParameters: pairs({
			messages: `={{ [{ sender: 'ACME', destinations: [{ to: $json.phone.slice(1) }], content: { text: ${TEXT} } }] }}`,
		}),
	}),
};

/** A request for each row, with one or two expressions. */
export function httpRequestNode(vendor: BatchingVendor, { credentials }: Vendors): INode {
	return builtIn('HTTP Request', 'httpRequest', 4.2, {
		method: 'POST',
		sendHeaders: true,
		sendBody: true,
		options: {},
		...REQUESTS[vendor](credentials[vendor]),
	});
}

export interface Post {
	url: string;
	headers: OutgoingHttpHeaders;
	body: string;
}

/** Posts over that many kept-alive connections. Returns the milliseconds, or throws unless all succeeded. */
export async function postAll(posts: Post[], connections: number): Promise<number> {
	const agent = new Agent({ keepAlive: true });
	const send = ({ url, headers, body }: Post): Promise<void> =>
		new Promise((resolve, reject) => {
			request(url, { method: 'POST', headers, agent }, (response) => {
				void text(response).then((answer) =>
					[200, 201, 202].includes(response.statusCode ?? 0)
						? resolve()
						: reject(new Error(`${url} answered ${response.statusCode}: ${answer}`)),
				);
			})
				.on('error', reject)
				.end(body);
		});
	const queue = posts.values();
	const startMs = performance.now();
	await Promise.all(
		Array.from({ length: connections }, async () => {
			for (const post of queue) await send(post);
		}),
	);
	const elapsedMs = performance.now() - startMs;
	agent.destroy();
	return elapsedMs;
}
