import { NodeOperationError } from 'n8n-workflow';
import type {
	ICredentialsDecrypted,
	ICredentialTestFunctions,
	ILoadOptionsFunctions,
	INodeCredentialTestResult,
	INodeListSearchResult,
	INodeType,
	ResourceMapperFields,
} from 'n8n-workflow';
import { systemClock } from '../core/clock';
import { allCountries } from '../core/countries';
import { Connection } from '../providers/http/connection';
import type { Transport } from '../providers/http/transport';
import { credentialTestTransport, n8nTransport } from '../n8n/transport';
import { maskResult, readCredentials, safeSentence, secretsOf } from '../providers/common/secrets';
import type { Lookup } from '../fields/fields';
import { textMark, variableField, variablesMark } from '../fields/templatePanel';
import { ACCOUNT_PROVIDERS, findAccountProvider } from '../providers/registry';
import type { Account, AccountProvider, Api, TemplatePreview } from '../providers/common/contract';
import { fieldsOf, textOf } from '../core/data';
import type { Fields } from '../core/data';
import { messageOf } from '../core/fault';
import { asEditorText } from './host';

const EDITOR_TIMEOUT_MS = 15_000;
const NO_COUNTRY = { name: 'None (Numbers Start With +)', value: '' };
const REVIEW_LABELS = { approved: 'approved', in_review: 'in review', rejected: 'rejected' };

interface Question<T> {
	provider: AccountProvider;
	credentialData: Fields;
	transport: Transport;
	ask(api: Api): Promise<T>;
}

/** Tries only once, since the user is waiting. A problem comes back as text without secrets. */
async function askProvider<T>({
	provider,
	credentialData,
	transport,
	ask,
}: Question<T>): Promise<{ answer: T } | { problem: string }> {
	const credentials = readCredentials(credentialData);
	const secrets = secretsOf(provider, credentials);
	try {
		const connection = new Connection({
			provider,
			credentials,
			transport,
			clock: systemClock,
			timeoutMs: EDITOR_TIMEOUT_MS,
			retries: false,
		});
		return maskResult({ answer: await ask(connection) }, secrets);
	} catch (error) {
		return { problem: safeSentence(messageOf(error), secrets) };
	}
}

async function testConnection(
	this: ICredentialTestFunctions,
	credential: ICredentialsDecrypted,
): Promise<INodeCredentialTestResult> {
	const provider = ACCOUNT_PROVIDERS.find(
		({ credentialType }) => credentialType === credential.type,
	);
	if (!provider) return { status: 'Error', message: 'This credential has no connection to test.' };
	const result = await askProvider({
		provider,
		credentialData: credential.data ?? {},
		transport: credentialTestTransport(this),
		ask: provider.account.testConnection,
	});
	return 'problem' in result
		? { status: 'Error', message: result.problem }
		: {
				status: 'OK',
				message: provider.account.testPassed ?? `${provider.name} accepted the keys.`,
			};
}

type SearchMethod = (
	this: ILoadOptionsFunctions,
	filter?: string,
) => Promise<INodeListSearchResult>;

function providerId(context: ILoadOptionsFunctions): string {
	return textOf(context.getCurrentNodeParameter('provider')) ?? ACCOUNT_PROVIDERS[0].id;
}

/** Asks the node's provider. `remedy` is what the user can do without an answer. */
async function askInEditor<T>(
	context: ILoadOptionsFunctions,
	question: (account: Account) => Question<T>['ask'] | undefined,
	remedy: string,
): Promise<T> {
	const provider = findAccountProvider(providerId(context));
	const ask = provider && question(provider.account);
	if (!provider || !ask)
		throw new NodeOperationError(context.getNode(), `This provider has no such list. ${remedy}`);
	const result = await askProvider({
		provider,
		credentialData: await context.getCredentials(provider.credentialType),
		transport: n8nTransport(context),
		ask,
	});
	if ('answer' in result) return result.answer;
	throw new NodeOperationError(context.getNode(), `${result.problem} ${remedy}`);
}

function chosenId(context: ILoadOptionsFunctions): string {
	const chosen = context.getCurrentNodeParameter('templateId');
	return textOf(fieldsOf(chosen).value ?? chosen)?.trim() ?? '';
}

/** Gives a sentence instead of throwing, since the editor would hide an error's cause. */
async function chosenWording(context: ILoadOptionsFunctions): Promise<TemplatePreview | string> {
	const remedy = 'Each variable takes the column of its name.';
	const id = chosenId(context);
	if (id === '') return 'Choose a template to see its text and its variables.';
	if (id.includes('{')) return `The template can differ by row. ${remedy}`;
	const isForCode = context.getCurrentNodeParameter('resource') === 'verificationCode';
	const question = ({ previewTemplate }: Account): Question<TemplatePreview>['ask'] | undefined =>
		previewTemplate && ((api) => previewTemplate(api, id, isForCode));
	return await askInEditor(context, question, remedy).catch(messageOf);
}

function describeWording(id: string, { text, variables, reviewStatus }: TemplatePreview): string {
	const isUnusable = reviewStatus && reviewStatus !== 'approved';
	return [
		text === null
			? `Template ${id} has the provider's own wording.`
			: `Template ${id} reads “${text}”`,
		isUnusable && `It is ${REVIEW_LABELS[reviewStatus]}, so it cannot be sent.`,
		variables.length > 0 && 'A variable that you leave blank takes the column of its name.',
	]
		.filter(Boolean)
		.join(' ');
}

async function templateText(this: ILoadOptionsFunctions): Promise<ResourceMapperFields> {
	const wording = await chosenWording(this);
	const notice = typeof wording === 'string' ? wording : describeWording(chosenId(this), wording);
	return {
		fields: [textMark(providerId(this), chosenId(this))],
		emptyFieldsNotice: asEditorText(notice),
	};
}

async function templateVariables(this: ILoadOptionsFunctions): Promise<ResourceMapperFields> {
	const wording = await chosenWording(this);
	if (typeof wording === 'string') return { fields: [] };
	return { fields: [...wording.variables.map(variableField), variablesMark(chosenId(this))] };
}

function searchMethod(lookup: Lookup): SearchMethod {
	return async function (this: ILoadOptionsFunctions, filter = ''): Promise<INodeListSearchResult> {
		const choices = await askInEditor(
			this,
			({ lookups }) => lookups[lookup],
			"You can also type the value: change 'From list' beside the field.",
		);
		const results = choices
			.filter(({ name, value }) =>
				`${name} ${value}`.toLowerCase().includes(filter.trim().toLowerCase()),
			)
			.map(({ name, value, reviewStatus }) => ({
				name: reviewStatus ? `${name} (${REVIEW_LABELS[reviewStatus]})` : name,
				value,
			}));
		return { results };
	};
}

export const editorMethods: INodeType['methods'] = {
	credentialTest: { testConnection },
	loadOptions: {
		countries: async () => allCountries(),
		countriesOrNone: async () => [NO_COUNTRY, ...allCountries()],
	},
	resourceMapping: { templateText, templateVariables },
	listSearch: {
		searchSenders: searchMethod('searchSenders'),
		searchSignatures: searchMethod('searchSignatures'),
		searchTemplates: searchMethod('searchTemplates'),
	},
};
