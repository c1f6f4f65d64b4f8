import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { NodeHelpers } from 'n8n-workflow';
import type {
	ICredentialType,
	INodeProperties,
	INodePropertyOptions,
	INodeType,
} from 'n8n-workflow';
import { pickBy } from 'es-toolkit';
import { resultWriter } from '../../nodes/send/results';
import { withheldRow } from '../../nodes/send/verdicts';
import { ACCOUNT_PROVIDERS } from '../../nodes/providers/registry';
import { completeEvent, EVENT_TYPES, otherEvent } from '../../nodes/sms/events';
import type { ProviderEvent } from '../../nodes/sms/events';
import { Fault } from '../../nodes/core/fault';
import { REASONS } from '../../nodes/core/reasons';
import { SPLIT_OUTPUTS } from '../../nodes/editor/send/outputs';
import { ROOT } from '../launcher/packaging';

const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')) as {
	scripts: Record<string, string>;
	n8n: Record<'nodes' | 'credentials', string[]>;
};

function className(file: string): string {
	return basename(file).split('.')[0];
}

/** From the source of the files that the manifest lists. */
function load<T>(files: string[]): T[] {
	return files.map((file) => {
		// eslint-disable-next-line @typescript-eslint/no-require-imports -- the manifest gives the path
		const exported = require(join(ROOT, file.replace(/^dist\/|\.js$/g, ''))) as Record<
			string,
			new () => T
		>;
		return new exported[className(file)]();
	});
}

export const NODES = load<INodeType>(manifest.n8n.nodes).map(({ description }) => description);
export const CREDENTIALS = load<ICredentialType>(manifest.n8n.credentials);

/** The action node's lists, each of which decides what the next one offers. */
const CHOICES = ['resource', 'provider', 'operation'];

type Choice = Record<string, string>;

/** Whether n8n shows the field for this choice, given the right values in the node's other fields. */
function isOffered(field: INodeProperties, choice: Choice): boolean {
	const { show = {}, hide } = field.displayOptions ?? {};
	// Hidden copies of the lists, which only serve the editor.
	if (hide && CHOICES.includes(field.name)) return false;
	const rules = pickBy(show, (_, key) => CHOICES.includes(String(key).replace('/', '')));
	return NodeHelpers.displayParameter(
		choice,
		{ ...field, displayOptions: { show: rules } },
		null,
		null,
	);
}

/** A default is public too: a saved workflow leaves out every value that equals it. */
function fieldNames(holder: string, fields: INodeProperties[], choice?: Choice): string[] {
	const offered = fields.filter((field) => !choice || isOffered(field, choice));
	return offered.flatMap(({ name, type, default: initial, options = [], modes = [] }) => {
		const path = `${holder}/${name}`;
		const inner = [...modes, ...options].flatMap((option) => {
			if ('values' in option) return fieldNames(`${path}/${option.name}`, option.values, choice);
			if ('default' in option) return fieldNames(path, [option as INodeProperties], choice);
			return `${path} = ${'value' in option ? option.value : option.name}`;
		});
		const isStored = !['notice', 'credentials', 'hidden'].includes(type);
		return isStored ? [`${path} (${type}, default ${JSON.stringify(initial)})`, ...inner] : [];
	});
}

/** Goes through every resource, provider and operation as a user would, however fields are shared. */
function formNames(holder: string, fields: INodeProperties[], choice: Choice): string[] {
	const offered = fields.filter((field) => isOffered(field, choice));
	const list = offered.find(({ name }) => CHOICES.includes(name) && !(name in choice));
	if (!list) {
		const own = offered.filter(({ name }) => !CHOICES.includes(name));
		return fieldNames(holder, own, choice);
	}
	const below = (list.options as INodePropertyOptions[]).flatMap(({ value }) =>
		formNames(`${holder}/${value}`, fields, { ...choice, [list.name]: String(value) }),
	);
	return [...fieldNames(holder, [list]), ...below];
}

export function resultFields(): string[] {
	return Object.keys(
		resultWriter({ provider: null, secrets: [] })(
			withheldRow({ rowIndex: 0, fault: new Fault('empty_row', '') }),
		),
	);
}

export function eventFields(type: string): string[] {
	const event = { ...otherEvent(null), type } as ProviderEvent;
	return Object.keys(completeEvent(event, { provider: '', receivedAtMs: 0, verified: true }));
}

/** All that a saved workflow or a program can depend on, a line each. */
export function publicNames(): string[] {
	const names = [
		...NODES.flatMap(({ name, version, properties, webhooks = [], credentials = [] }) => [
			...[version].flat().map((number) => `${name} version ${number}`),
			...webhooks.map(({ httpMethod, path }) => `${name} webhook ${httpMethod} ${path}`),
			...credentials.map((credential) => `${name} credential ${credential.name}`),
			...(name === NODES[0].name ? formNames(name, properties, {}) : fieldNames(name, properties)),
		]),
		...CREDENTIALS.flatMap(({ name, properties }) => fieldNames(name, properties)),
		...SPLIT_OUTPUTS.map((name, index) => `smsDispatch output ${index} ${name}`),
		...resultFields().map((field) => `result ${field}`),
		...ACCOUNT_PROVIDERS.flatMap(({ id, account }) =>
			account.operations.flatMap((entry) =>
				Object.keys('blank' in entry ? entry.blank : {}).map(
					(field) => `answer ${entry.resource}/${id}/${entry.operation} ${field}`,
				),
			),
		),
		...EVENT_TYPES.flatMap((type) => eventFields(type).map((field) => `event ${type} ${field}`)),
		...REASONS.map((reason) => `reason ${reason}`),
		...[...manifest.n8n.nodes, ...manifest.n8n.credentials].map(
			(file) => `export ${className(file)}`,
		),
		...Object.keys(manifest.scripts).map((script) => `script ${script}`),
	];
	return [...new Set(names)].sort();
}
