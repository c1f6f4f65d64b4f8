import { readConsent } from '../../sms/consent';
import { completeEvent } from '../../sms/events';
import type { ProviderEvent, SmsEvent } from '../../sms/events';
import type { Provider } from '../types';
import { hideSecrets, keysIn, maskData } from './secrets';

export interface EventRules {
	provider: Provider;
	secrets: readonly string[];
	verified: boolean;
	optOutKeywords: readonly string[];
}

/** The one way from a provider's reading to an event, so that a push and a poll give the same. */
export function publishEvent(read: ProviderEvent, rules: EventRules): SmsEvent {
	const { provider, verified } = rules;
	const event = completeEvent(read, { provider: provider.id, receivedAtMs: Date.now(), verified });
	const secrets = [...rules.secrets, ...keysIn(read.raw)];
	event.raw = maskData(event.raw, secrets);
	if (typeof event.detail === 'string') event.detail = hideSecrets(event.detail, secrets);
	if (event.customArgs) event.customArgs = maskData(event.customArgs, secrets);
	if (read.type !== 'reply') return event;
	const wholeReplies = provider.callbacks.optOutReplies ?? [];
	return {
		...event,
		...readConsent(read.fields.text ?? '', { wholeReplies, openers: rules.optOutKeywords }),
	};
}
