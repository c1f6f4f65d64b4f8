const LINK_PREFIX =
	/^(?:(?:tel|sms|smsto|callto|whatsapp|phone|mobile|mob|cell)\s?[:.]\s?(?:\/\/)?|(?:https?:\/\/)?wa\.me\/)/i;
const WHATSAPP_QUERY = /(?:(?:api|web)\.whatsapp\.com\/|whatsapp:\/\/)send\/?\?phone=/gi;
/** A link's prepared message and settings, up to a space or the next link. */
const QUERY = /[?&][a-z_]{1,20}=\S*?(?=[,;|]?(?:\s|$|https?:|sms:|tel:|wa\.me))/gi;

/** A person's id in WhatsApp's exports, with a device's number at times. A group's id is no phone number. */
const WHATSAPP_ID = /(?<![\d+-])\+?(\d{7,15})(?::\d{1,3})?@(?:s\.whatsapp\.net|c\.us)\b/gi;

export function isLink(text: string): boolean {
	return LINK_PREFIX.test(text);
}

/** Writes each of WhatsApp's longer links as its short one, and its ids as numbers. */
export function shortLinks(text: string): string {
	return text.replace(WHATSAPP_QUERY, 'wa.me/').replace(WHATSAPP_ID, '+$1');
}

/** A comma or a number in a link's prepared message must not pass for another recipient. */
export function withoutLinkQueries(text: string): string {
	return shortLinks(text).replace(QUERY, '?');
}

/** The number that a link points to, as it is written there. */
export function linkTarget(link: string): string {
	const target = link
		.replace(LINK_PREFIX, '')
		.replace(/\?.*/s, '')
		.replace(/^%2b/i, '+')
		.replaceAll('%20', ' ')
		.trim();
	// WhatsApp links always hold the country code, and never the plus.
	return /wa\.me/i.test(link) && /^\d/.test(target) ? `+${target}` : target;
}
