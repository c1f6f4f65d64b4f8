import { isFields } from '../../sms/data';
import type { Fields } from '../../sms/data';
import type { Credentials, Provider } from '../types';

const MASK = '****';
const KEY_FIELD = /^(?:api|dev|master)_?(?:key|secret)$/i;
/** Anything shorter would match ordinary words and numbers. */
const MIN_SECRET_LENGTH = 6;

export function readCredentials(data: Fields): Credentials {
	const credentials: Record<string, string> = {};
	for (const [name, value] of Object.entries(data)) {
		const text = typeof value === 'string' ? value.replace(/\p{Cf}/gu, '').trim() : '';
		if (text !== '') credentials[name] = text;
	}
	return credentials;
}

export function basicAuthorization(user = '', password = ''): string {
	return `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;
}

/** Each secret in the spellings in which a provider could echo it. */
export function secretsOf(provider: Provider, credentials: Credentials): string[] {
	const values = provider.secretFields.flatMap((field) => credentials[field] ?? []);
	const header = provider.account?.authorization(credentials).replace(/^\S+ /, '') ?? '';
	const spellings = values.flatMap((value) => [
		value,
		new URLSearchParams({ v: value }).toString().slice(2),
	]);
	return [...new Set([header, ...spellings])].sort((a, b) => b.length - a.length);
}

export function hideSecrets(text: string, secrets: readonly string[]): string {
	return secrets
		.reduce(
			(safe, secret) => (secret.length < MIN_SECRET_LENGTH ? safe : safe.replaceAll(secret, MASK)),
			text,
		)
		.replace(/([?&]token=)[^&#\s]+/g, `$1${MASK}`);
}

/** Enough of a key to tell which one it is. */
export function maskKey(key: string): string {
	return key.length >= 16 ? MASK + key.slice(-4) : MASK;
}

/** The API keys that a provider's own data names, wherever they sit. */
export function keysIn(value: unknown): string[] {
	if (typeof value !== 'object' || value === null) return [];
	return Object.entries(value).flatMap(([name, inner]) =>
		typeof inner === 'string' && KEY_FIELD.test(name) ? [inner] : keysIn(inner),
	);
}

/** A copy of a provider's data that is safe to show. */
export function maskData(value: unknown, secrets: readonly string[]): unknown {
	if (typeof value === 'string') return hideSecrets(value, secrets);
	if (Array.isArray(value)) return value.map((entry) => maskData(entry, secrets));
	if (!isFields(value)) return value;
	return Object.fromEntries(
		Object.entries(value)
			// Later nodes copy fields by assignment, where this name would replace a prototype.
			.filter(([name]) => name !== '__proto__')
			.map(([name, inner]) => [
				name,
				KEY_FIELD.test(name) && typeof inner !== 'object'
					? maskKey(String(inner))
					: maskData(inner, secrets),
			]),
	);
}
