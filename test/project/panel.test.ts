import { Readable } from 'node:stream';
import { NodeHelpers, Workflow } from 'n8n-workflow';
import { CATALOGUE } from '../../nodes/editor/action/catalogue';
import { templateChangedField } from '../../nodes/fields/templatePanel';
import { editorMethods } from '../../nodes/SmsDispatch/editorMethods';
import { selectOperation } from '../../nodes/SmsDispatch/operations';
import { locator } from '../../tools/launcher/workflows';
import { NODES } from '../../tools/scripts/publicNames';
import { sandbox } from '../support/sandbox';

const [action, trigger, pollTrigger] = NODES;

function withDefaults(description, parameters, typeVersion = 2) {
	const { properties } = description;
	const node = { typeVersion };
	return NodeHelpers.getNodeParameters(properties, parameters, true, false, node, description)!;
}

/** The editor's way of evaluating a description's expression on a node with these input rows. */
function evaluate(description, parameters, expression: string, rows: object[] = [{}]) {
	const node = { name: 'Node', type: 'node', typeVersion: 2, parameters };
	const { expression: evaluator } = new Workflow({
		nodes: [node as never],
		connections: {},
		active: false,
		nodeTypes: { getByNameAndVersion: () => ({ description }) } as never,
	});
	const items = rows.map((json) => ({ json })) as never;
	return evaluator.getParameterValue(expression, null, 0, 0, 'Node', items, 'manual', {});
}

function hintsFor(description, parameters, rows?: object[]) {
	return description.hints
		.filter(({ displayCondition }) => displayCondition)
		.filter(({ displayCondition }) => evaluate(description, parameters, displayCondition, rows))
		.map(({ message }) => message)
		.join(' ');
}

const OPERATIONS = Object.entries(CATALOGUE).flatMap(([resource, { operations }]) =>
	Object.entries(operations).map(([operation, [, words]]) => ({ resource, operation, words })),
);

test('the node panel lists each operation once, with a provider that has it', () => {
	const named = (name: string) => action.properties.filter((field) => field.name === name);
	const listed = named('resource')
		.flatMap(({ options }) => options as Array<{ value: string }>)
		.flatMap(({ value }) => {
			const { options, displayOptions } = named('operation').find(
				({ displayOptions: { show } = {} }) => show?.resource?.includes(value) && !show['@version'],
			)!;
			const set = Object.entries(displayOptions!.show!).map(([name, [first] = []]) => [
				name,
				first,
			]);
			return options!.map((option) => ({ ...Object.fromEntries(set), operation: option.value }));
		});
	expect(listed.map(({ resource, operation }) => `${resource} ${operation}`)).toEqual(
		OPERATIONS.map(({ resource, operation }) => `${resource} ${operation}`),
	);
	for (const values of listed)
		expect(selectOperation(withDefaults(action, values)).operation).toMatchObject({
			resource: values.resource,
			operation: values.operation,
		});
});

test.each(OPERATIONS)('a node or a tool is named "$words"', ({ resource, operation, words }) => {
	expect(NodeHelpers.makeNodeName({ resource, operation }, action)).toBe(words);
});

test.each([
	[{ operation: 'sendPersonalised' }, 'SMSOnlineGH: Send Personalised'],
	[{ provider: 'jiguang', dryRun: true }, 'Jiguang: Dry Run'],
	[{ resource: 'sheet' }, 'Read Sheet'],
])('the subtitle of %j is "%s"', (parameters, subtitle) => {
	expect(evaluate(action, parameters, action.subtitle!)).toBe(subtitle);
});

describe('before a run', () => {
	const DRAGGED = { operation: 'sendPersonalised', to: '={{ $json.phone }}', dryRun: true };

	test.each([
		[{ dryRun: false }, /^Executing this sends real texts[^.]*\.[^.]*\.$/],
		[{}, /^'Dry Run' is on[^.]*\.$/],
		[{ operation: 'send', text: 'Hello {$name}' }, /does not fill in columns/],
		[{ resource: 'verificationCode', operation: 'send' }, /^'Dry Run' is on[^.]*\.$/],
		[{ dryRun: false, options: { testTo: '024 555 0101' } }, /^'Send a Test To' is set[^.]*\.$/],
		[{ to: '024 555 0101' }, /goes to the same number/],
		[{ options: { callbackUrl: 'http://localhost:5678/webhook/a' } }, /not a public address/],
		[{ options: { callbackUrl: 'http://172.17.0.2/webhook/a' } }, /not a public address/],
		[{ options: { callbackUrl: 'https://example.com/webhook-test/a' } }, /holds a Test URL/],
		[{ options: { useLog: false } }, /replied STOP are texted/],
		[{ options: { ignoreOptOuts: true } }, /replied STOP are texted/],
		[{ resource: 'log', operation: 'getAll' }, /^$/],
		[{ resource: 'verificationCode', operation: 'verify' }, /^This code was sent through another/],
		[{ resource: 'verificationCode', operation: 'verify', provider: 'engageLabOtp' }, /^$/],
	])('a node with %j says %s', (change, said) => {
		const rows = [{ sms: { provider: 'engageLabOtp' } }, {}];
		expect(hintsFor(action, { ...DRAGGED, ...change }, rows)).toMatch(said);
	});

	test.each([
		[trigger, { provider: 'smsOnlineGh', events: ['reply'] }, /never start. Choose 'Delivery'\.$/],
		[pollTrigger, { provider: 'smsOnlineGh', events: ['reply'] }, /never start/],
		[trigger, { provider: 'twilio', events: ['reply'] }, /^$/],
		[trigger, { provider: 'smsOnlineGh', events: [] }, /^$/],
	])('a trigger says whether it can fire (%#)', (description, parameters, said) => {
		expect(hintsFor(description, parameters)).toMatch(said);
	});
});

test('a trigger says to listen before its Test URL is given, since Jiguang checks the URL at once', () => {
	const texts = JSON.stringify(trigger).match(/[^"]*Test URL/g)!;
	expect(texts.filter((text) => !text.includes('listen here first'))).toEqual([]);
});

describe('the template panel', () => {
	const TEMPLATE = { provider: 'jiguang', operation: 'sendTemplate' };

	async function httpRequest({ url, method, headers }) {
		const response = await fetch(url, { method, headers });
		return { statusCode: response.status, body: Readable.fromWeb(response.body as never) };
	}

	/** Asks the node as the editor does. */
	function fetchText(templateId: unknown) {
		const parameters = { ...TEMPLATE, templateId };
		const { credentials, url } = sandbox.simulators.jiguang;
		return editorMethods!.resourceMapping!.templateText.call({
			getCurrentNodeParameter: (name: string) => parameters[name],
			getCredentials: async () => ({ ...credentials, baseUrl: url }),
			getNode: () => ({ name: 'Node' }),
			helpers: { httpRequest },
		} as never);
	}

	test('says that a template is in review', async () => {
		expect((await fetchText(locator('2003'))).emptyFieldsNotice).toContain(
			'It is in review, so it cannot be sent.',
		);
	});

	async function isHidden(fetchedFor: unknown, change: object) {
		const templateText = { schema: (await fetchText(fetchedFor)).fields };
		const parameters = { ...TEMPLATE, templateText, ...change };
		return evaluate(action, parameters, String(templateChangedField.default));
	}

	// The editor would otherwise fetch without end.
	test.each([
		[locator('2001')],
		[locator(' 2001 ')],
		[locator('')],
		[locator('no such template')],
		[locator('{$template}')],
		[{ mode: 'id', value: 2001 }],
		['2001'],
	])('stays once it has been fetched for %j', async (templateId) => {
		expect(await isHidden(templateId, { templateId })).toBe(false);
	});

	test.each([
		[{ templateId: locator('2005') }, true],
		[{ templateId: locator('') }, true],
		[{ templateId: locator('2001'), provider: 'engageLabSms' }, true],
		[{ templateId: locator('={{ $json.template }}') }, false],
	])('after the change %j, starts afresh: %s', async (change, expected) => {
		expect(await isHidden(locator('2001'), change)).toBe(expected);
	});
});
