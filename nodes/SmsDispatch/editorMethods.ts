import { NodeOperationError } from 'n8n-workflow';
import type {
	ICredentialsDecrypted,
	ICredentialTestFunctions,
	ILoadOptionsFunctions,
	INodeCredentialTestResult,
	INodeListSearchResult,
	INodeType,
} from 'n8n-workflow';
import { systemClock } from '../dispatch/clock';
import { Connection } from '../dispatch/connection/connection';
import type { Transport } from '../dispatch/connection/transport';
import { credentialTestTransport, n8nTransport } from '../n8n/transport';
import { maskAnswer, readCredentials, safeSentence, secretsOf } from '../providers/common/secrets';
import { ACCOUNT_PROVIDERS, findAccountProvider } from '../providers/registry';
import type { AccountProvider, Api, Lookup } from '../providers/types';
import type { Fields } from '../sms/data';
import { messageOf } from '../sms/fault';

const EDITOR_TIMEOUT_MS = 15_000;
const REVIEW_LABELS = { approved: 'approved', in_review: 'in review', rejected: 'rejected' };

interface Question<T> {
	provider: AccountProvider;
	credentialData: Fields;
	transport: Transport;
	ask(api: Api): Promise<T>;
}

/** One try, for a person who is waiting. A problem comes back as a sentence without secrets. */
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
		return maskAnswer({ answer: await ask(connection) }, secrets);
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
		: { status: 'OK', message: `${provider.name} accepted the keys.` };
}

type SearchMethod = (
	this: ILoadOptionsFunctions,
	filter?: string,
) => Promise<INodeListSearchResult>;

function searchMethod(lookup: Lookup): SearchMethod {
	return async function (this: ILoadOptionsFunctions, filter = ''): Promise<INodeListSearchResult> {
		const provider = findAccountProvider(
			this.getCurrentNodeParameter('provider') ?? ACCOUNT_PROVIDERS[0].id,
		);
		const ask = provider?.account.lookups[lookup];
		if (!provider || !ask)
			throw new NodeOperationError(
				this.getNode(),
				'This provider has no such list. Type the value instead.',
			);

		const credentialData = await this.getCredentials(provider.credentialType);
		const result = await askProvider({
			provider,
			credentialData,
			transport: n8nTransport(this),
			ask,
		});
		if ('problem' in result) {
			throw new NodeOperationError(
				this.getNode(),
				`${result.problem} You can also type the value: change 'From list' beside the field.`,
			);
		}
		const results = result.answer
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
	listSearch: {
		searchSenders: searchMethod('searchSenders'),
		searchSignatures: searchMethod('searchSignatures'),
		searchTemplates: searchMethod('searchTemplates'),
	},
};
