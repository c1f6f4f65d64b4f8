// A server in front of a simulator, for answers that come from HTTP itself and not from a vendor.
import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';

const closers: Array<() => void> = [];
afterEach(() => closers.splice(0).forEach((close) => close()));

type Handler = (response: ServerResponse, request: IncomingMessage, pass: () => void) => unknown;

/** `pass` hands the request on to `target`. Gives the credential fields that point here. */
export async function gateway(target: { url: string }, handle: Handler) {
	const server = createServer((request, response) =>
		handle(response, request, () => {
			const { method, headers, url } = request;
			request.pipe(
				forward(target.url + url, { method, headers }, (answer) =>
					answer.pipe(response.writeHead(answer.statusCode!, answer.headers)),
				),
			);
		}),
	).listen(0, '127.0.0.1');
	await once(server, 'listening');
	closers.push(() => server.close().closeAllConnections());
	return { baseUrl: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}
