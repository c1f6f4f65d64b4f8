import { once } from 'node:events';
import { createServer } from 'node:http';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { sandbox } from './sandbox';

const standIns: Server[] = [];
afterEach(() => standIns.splice(0).forEach((server) => server.close()));

/** A vendor that differs from its simulator: it passes each request on, and changes the reply. */
export async function standIn(id: string, change: (reply: string, path: string) => string) {
	const server = createServer(async (request, response) => {
		const { authorization, accept, 'content-type': type } = request.headers;
		const reply = await fetch(sandbox.simulators[id].url + request.url, {
			method: request.method,
			headers: { authorization: authorization!, accept: accept!, 'content-type': type! },
			body: (await text(request)) || undefined,
		});
		response.writeHead(reply.status).end(change(await reply.text(), request.url!));
	}).listen(0, '127.0.0.1');
	standIns.push(server);
	await once(server, 'listening');
	return { baseUrl: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}
