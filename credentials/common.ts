import type { IAuthenticate, Icon } from 'n8n-workflow';
import type { AccountProvider } from '../nodes/providers/common/contract';
import { readCredentials } from '../nodes/providers/common/secrets';

export const ICON: Icon = {
	light: 'file:../icons/smsDispatch.svg',
	dark: 'file:../icons/smsDispatch.dark.svg',
};

/** Lets n8n's HTTP Request node use the credential too. */
export function authenticateAs({ account }: AccountProvider): IAuthenticate {
	return async (credentials, request) => {
		const { headers, query } = account.authenticate(readCredentials(credentials));
		return {
			...request,
			headers: { ...request.headers, ...headers },
			qs: { ...request.qs, ...query },
		};
	};
}
