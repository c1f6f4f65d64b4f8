import { africasTalking } from './africasTalking';
import { androidGateway } from './androidGateway';
import { engageLabOtp, engageLabPush, engageLabSms } from './engageLab';
import { httpGateway } from './httpGateway';
import { infobip } from './infobip';
import { jiguang } from './jiguang';
import { kannel } from './kannel';
import { plivo } from './plivo';
import { smsOnlineGh } from './smsOnlineGh';
import { telnyx } from './telnyx';
import { twilio } from './twilio';
import { vonage } from './vonage';
import type { AccountProvider, Provider } from './common/contract';

/** Add new ones at the end. The first is the default, and a saved workflow does not name a default. */
export const PROVIDERS: readonly Provider[] = [
	smsOnlineGh,
	jiguang,
	engageLabSms,
	engageLabOtp,
	engageLabPush,
	twilio,
	kannel,
	vonage,
	africasTalking,
	infobip,
	httpGateway,
	androidGateway,
	telnyx,
	plivo,
];

export function findProvider(id: unknown): Provider | undefined {
	return PROVIDERS.find((provider) => provider.id === id);
}

/** An account's name in the log starts with the type of its credential. */
export function providerOfOwner(owner: string): Provider | undefined {
	return PROVIDERS.find(({ credentialType }) => owner.startsWith(`${credentialType} `));
}

export const ACCOUNT_PROVIDERS = PROVIDERS.filter(
	(provider): provider is AccountProvider => provider.account !== undefined,
);

export function findAccountProvider(id: unknown): AccountProvider | undefined {
	return ACCOUNT_PROVIDERS.find((provider) => provider.id === id);
}
