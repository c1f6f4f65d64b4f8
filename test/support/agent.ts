// An AI agent in a real n8n, whose model follows a script.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import type { INode } from 'n8n-workflow';
import { builtIn, locator } from '../../launcher/workflows';
import type { Workflow } from '../../launcher/workflows';
import { fromRows, n8n } from './n8n';

const closers: Array<() => void> = [];
afterEach(() => closers.splice(0).forEach((close) => close()));

/** Speaks OpenAI's chat API: calls its one tool with each set of arguments in turn, and then ends. */
export async function scriptedModel(calls: object[]) {
	const toolAnswers: string[] = [];
	const server = createServer(async (request, response) => {
		const { messages, tools } = (await json(request)) as { messages; tools };
		const answers = messages.filter(({ role }) => role === 'tool').map(({ content }) => content);
		toolAnswers.splice(0, Infinity, ...answers);
		const next = calls[answers.length];
		const call = { name: tools[0].function.name, arguments: JSON.stringify(next) };
		const message = next
			? {
					role: 'assistant',
					content: null,
					tool_calls: [{ id: `call_${answers.length}`, type: 'function', function: call }],
				}
			: { role: 'assistant', content: 'Done' };
		response.setHeader('content-type', 'application/json');
		response.end(
			JSON.stringify({
				id: `chat_${answers.length}`,
				choices: [{ index: 0, message, finish_reason: next ? 'tool_calls' : 'stop' }],
				usage: { prompt_tokens: 1, completion_tokens: 1, total_tokens: 2 },
			}),
		);
	}).listen(0, '127.0.0.1');
	await once(server, 'listening');
	closers.push(() => server.close().closeAllConnections());
	const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/v1`;
	return {
		toolAnswers,
		credentials: await n8n.client.addCredential('openAiApi', { apiKey: 'none', url }),
	};
}

function langchain(name: string, type: string, version: number, parameters) {
	return { ...builtIn(name, '', version, parameters), type: `@n8n/n8n-nodes-langchain.${type}` };
}

export function attach(
	workflow: Workflow,
	node: INode,
	to: string,
	type: 'ai_tool' | 'ai_languageModel',
) {
	workflow.nodes.push(node);
	workflow.connections[node.name] = { [type]: [[{ node: to, type, index: 0 }]] };
}

export async function agentWith(tool: INode, calls: object[]) {
	const { toolAnswers, credentials } = await scriptedModel(calls);
	const workflow = fromRows(
		langchain('Agent', 'agent', 3, { promptType: 'define', text: 'Tell the guests', options: {} }),
	);
	const model = langchain('Model', 'lmChatOpenAi', 1.2, {
		model: locator('scripted'),
		options: {},
	});
	attach(workflow, { ...model, credentials }, 'Agent', 'ai_languageModel');
	attach(workflow, tool, 'Agent', 'ai_tool');
	return { workflow, toolAnswers };
}
