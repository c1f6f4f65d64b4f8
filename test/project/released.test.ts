// What users wrote or stored with a release keeps working. Mend the code, never the record.
import { readdirSync, readFileSync } from 'node:fs';
import { difference } from 'es-toolkit';
import { NodeHelpers } from 'n8n-workflow';
import { PROVIDERS } from '../../nodes/providers/registry';
import { CREDENTIALS, NODES, publicNames } from '../../tools/scripts/publicNames';
import credentials from '../released/credentials.json';
import { runNode } from '../support/engine';
import { RELEASED, RELEASED_NAMES } from '../support/released';
import { verdicts } from '../support/results';
import { rowsFor, sendThrough } from '../support/samples';
import { sandbox } from '../support/sandbox';
import { serveTrigger } from '../support/trigger';

/** n8n saves a toggle in Options in either position, so the one that it is added in may change. */
function promised(name: string) {
	return name.replace(/(\/options\/\w+ \(boolean), default \w+/, '$1');
}

const [released, present] = [RELEASED_NAMES, publicNames()].map((all) => all.map(promised));

test('every released name is still there, with its type and default', () => {
	expect(difference(released, present)).toEqual([]);
});

test('every name is recorded (npm run record-names)', () => {
	expect(difference(present, released)).toEqual([]);
});

test.each(readdirSync(`${RELEASED}/workflows`))('the stored workflow %s opens whole', (file) => {
	const { nodes } = JSON.parse(readFileSync(`${RELEASED}/workflows/${file}`, 'utf8'));
	const ours = nodes.filter(({ type }) => type.startsWith('n8n-nodes-sms-dispatch.'));
	expect(ours).not.toEqual([]);
	for (const node of ours) {
		const description = NODES.find(
			({ name, version }) =>
				node.type.replace(/Tool$/, '').endsWith(`.${name}`) &&
				[version].flat().includes(node.typeVersion),
		)!;
		// n8n drops whatever the description no longer shows.
		expect(
			NodeHelpers.getNodeParameters(
				description.properties,
				structuredClone(node.parameters),
				true,
				false,
				node,
				description,
			),
		).toMatchObject(node.parameters);
	}
});

test.each(credentials)(
	'the stored credential $type opens whole, and works',
	async ({ type, data }) => {
		const fields = CREDENTIALS.find(({ name }) => name === type)!.properties;
		expect(fields.map(({ name }) => name)).toEqual(expect.arrayContaining(Object.keys(data)));
		const { id, account } = PROVIDERS.find(({ credentialType }) => credentialType === type)!;
		const vendor = sandbox.simulators[id];
		const stored = {
			...Object.fromEntries(fields.map((field) => [field.name, field.default])),
			...data,
			baseUrl: vendor.url,
		};

		const trigger = await serveTrigger(id, { credentials: stored });
		await trigger.post(vendor.buildCallback(vendor.eventKinds[0]));
		expect(trigger.events()).toMatchObject([{ verified: true }]);
		if (account)
			expect(
				verdicts(
					(await runNode(sendThrough(id), { rows: rowsFor(id, 1), credentials: stored })).sms,
				),
			).toEqual(['accepted']);
	},
);
