// Which options a send offers, and that n8n keeps the value of one that is not offered.
import { difference, intersection, uniq } from 'es-toolkit';
import { NodeHelpers } from 'n8n-workflow';
import type { INodeProperties } from 'n8n-workflow';
import { sendOptions } from '../../nodes/editor/send/form';
import { ACCOUNT_PROVIDERS } from '../../nodes/providers/registry';
import { operationsOf } from '../../nodes/SmsDispatch/operations';
import { NODES } from '../../tools/scripts/publicNames';
import { read } from '../support/files';

const [action] = NODES;
const node = { typeVersion: 2 };
const SENDS = ACCOUNT_PROVIDERS.flatMap((provider) =>
	operationsOf(provider).flatMap((send) => {
		const choice = { resource: send.resource, provider: provider.id, operation: send.operation };
		if (send.kind !== 'send') return [];
		// A vendor's option that depends on another field has no effect without it.
		return {
			choice,
			fields: sendOptions(send, true).filter(
				(one) => !one.displayOptions?.show || one.name === 'dryRun',
			),
		};
	}),
);

function stored(parameters, withDefaults = true) {
	const { properties } = action;
	return NodeHelpers.getNodeParameters(properties, parameters, withDefaults, false, node, action)!;
}

function offered(parameters) {
	const values = stored(parameters);
	const isShown = (field, path) =>
		NodeHelpers.displayParameterPath({ parameters: values }, field, path, node, action);
	const { options } = action.properties.find(
		(field) => field.name === 'options' && isShown(field, 'parameters'),
	)!;
	return (options as INodeProperties[]).filter((field) => isShown(field, 'parameters.options'));
}

const namesIn = (parameters) => offered(parameters).map(({ name }) => name);

const FILLED = { to: '{$phone}', text: 'Pay {$balance:0.00}', sender: 'ACME', templateId: '2001' };

test('a new node offers at most 20 options, also with its fields filled in', () => {
	const nodes = SENDS.flatMap(({ choice }) => [choice, { ...choice, ...FILLED }]);
	expect(nodes.filter((parameters) => offered(parameters).length > 20)).toEqual([]);
});

test('the manual says what to add for each option that a new node does not offer', () => {
	const labelOf = ({ displayName }) => displayName.replace(/^\w+: /, '');
	const rows = read('docs/options.md')
		.split('\n')
		.filter((line) => line.startsWith('| **'))
		.map((line) => [...line.matchAll(/\*\*(.+?)\*\*/g)].map(([, label]) => label));
	const lost = SENDS.flatMap(({ choice, fields }) => {
		const found = offered(choice).map(labelOf);
		for (const [label, ...revealed] of rows) {
			const key = fields.find((field) => labelOf(field) === label);
			if (!key || !found.includes(label)) continue;
			const options = { [key.name]: key.type === 'boolean' || key.default || 'x' };
			found.push(...intersection(offered({ ...choice, options }).map(labelOf), revealed));
		}
		// These two are kept for saved nodes, and not offered where they have no use.
		return difference(fields.map(labelOf), [...found, 'Dry Run', 'Stop if Balance Is Low']);
	});
	expect(uniq(lost)).toEqual([]);
});

test('adding a toggle lifts no guard, and switches nothing off', () => {
	const toggles = NODES.flatMap(({ properties }) => properties)
		.filter(({ name }) => name === 'options')
		.flatMap(({ options }) => options as INodeProperties[])
		.filter(({ type }) => type === 'boolean');
	expect(uniq(toggles.filter((one) => !one.default).map(({ name }) => name)).sort()).toEqual([
		'allowDuplicates',
		'allowUnverified',
		'ignoreOptOuts',
		'includeHidden',
		'lenientNumbers',
	]);
});

test('the options are labelled and ordered by purpose', () => {
	const labels = offered({ options: { showMore: true } }).map(({ displayName }) => displayName);
	expect([...new Set(labels.map((label) => label.split(':')[0]))].join(', ')).toMatch(
		/^Timing, Protection, Cost, Numbers, (Message, )?Output, Speed, Show More Options$/,
	);
});

test.each([
	['timeZone', { options: { sendAt: '={{ $json.when }}' } }],
	['timeZone', { options: { sendAt: '', quietHours: '21:00-08:00', showMore: true } }],
	['overLimit', { options: { maxSegmentsPerDay: 0 } }],
	['decimalMark', { options: { onlyIfAboveZero: '={{ $json.balance }}' } }],
	['flash', { options: { flash: true } }],
	['timeZone', { options: { sendAt: '={{ 1 }}', quietHours: '={{ 1 }}', timeZone: '={{ 1 }}' } }],
	['timeout', { options: { showMore: true } }],
])('%s is offered, once, only with %j', (name, parameters) => {
	expect(namesIn({})).not.toContain(name);
	expect(namesIn(parameters).filter((other) => other === name)).toHaveLength(1);
});

test('the balance can be checked only where the provider has one', () => {
	expect(namesIn({ provider: 'twilio' })).toContain('stopIfBalanceLow');
	expect(namesIn({ provider: 'httpGateway' })).not.toContain('stopIfBalanceLow');
});

test('each saved option is kept through a load and a save, and shown, with no other beside it', () => {
	const someSends = SENDS.filter(({ choice }) => /smsOnlineGh|jiguang/.test(choice.provider));
	for (const { choice, fields } of someSends)
		for (const { name, type, default: value } of fields) {
			const options = { [name]: type === 'string' ? 'x' : value };
			const saved = stored(stored({ ...choice, options }), false);
			expect(saved.options).toEqual(options);
			expect(namesIn(saved).filter((other) => other === name)).toEqual([name]);
		}
});

test('every send keeps all its options at once', () => {
	for (const { choice, fields } of SENDS) {
		const options = Object.fromEntries(fields.map(({ name }) => [name, '={{ 1 }}']));
		expect(Object.keys(stored({ ...choice, options }).options!).sort()).toEqual(
			Object.keys(options).sort(),
		);
	}
});

test('a list among the options keeps its entries', () => {
	const options = { customArgs: { values: [{ name: 'term', value: '2' }] } };
	expect(stored(stored({ provider: 'engageLabSms', options }), false).options).toEqual(options);
});
