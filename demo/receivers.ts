import type { N8nClient } from '../launcher/client';
import type { Workflow } from '../launcher/workflows';

/** Which node of which workflow has this webhook URL, for the page of phones. */
export async function nameReceiver(client: N8nClient, url: string): Promise<string | null> {
	const [, kind, webhookId] = new URL(url).pathname.split('/');
	if (!webhookId) return null;
	for (const { id } of await client.rest<Array<{ id: string }>>('GET', 'workflows')) {
		const { name, nodes } = await client.rest<Workflow>('GET', `workflows/${id}`);
		const node = nodes.find((candidate) => candidate.webhookId === webhookId);
		if (node)
			return `${kind === 'webhook-test' ? 'the test URL of ' : ''}“${node.name}” in the workflow “${name}”`;
	}
	return null;
}
