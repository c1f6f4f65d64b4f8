// A trigger whose provider sends none of the chosen kinds of event.
import type { NodeHint } from 'n8n-workflow';
import type { Provider } from '../../providers/common/contract';
import type { EventType } from '../../sms/events';
import { EVENT_WORDS } from './properties';

function sentence({ name, callbacks }: Provider): string {
	const sent = callbacks.eventTypes.map((type) => `'${EVENT_WORDS[type][0]}'`).join(' or ');
	return `${name} sends none of the events in 'Trigger On', so this workflow would never start. Choose ${sent}.`;
}

function possibleTypes({ callbacks }: Provider): EventType[] {
	return [...callbacks.eventTypes, 'alert', 'other'];
}

/** With nothing chosen, the trigger is meant only to keep the log. */
export function whyNeverFires(provider: Provider, chosen: readonly EventType[]): string | null {
	const mayFire = possibleTypes(provider).some((type) => chosen.includes(type));
	return mayFire || chosen.length === 0 ? null : sentence(provider);
}

/** Warns of it in the editor, before the workflow is published. */
export function neverFiresHints(providers: readonly Provider[]): NodeHint[] {
	return providers.map((provider) => ({
		type: 'warning',
		message: sentence(provider),
		displayCondition: `={{ $parameter.provider === "${provider.id}" && $parameter.events.length > 0 && !$parameter.events.some((type) => ${JSON.stringify(possibleTypes(provider))}.includes(type)) }}`,
		location: 'outputPane',
		whenToDisplay: 'always',
	}));
}
