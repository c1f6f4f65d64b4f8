/** Phrases that opt out when a reply starts with them. */
const OPT_OUT_OPENERS = ['stop', 'stopall', 'unsubscribe', 'opt out', 'optout', 'revoke'];
/** Words with other everyday uses, which opt out only as the whole reply. */
const OPT_OUT_WORDS = ['cancel', 'end', 'quit', 'td'];
const OPT_IN_WORDS = ['start', 'unstop', 'subscribe', 'opt in', 'optin'];

const COURTESY = '(?:please|pls|plz|kindly|hi|hello|sorry|ok|okay|just|thanks|thank you)';
const LEADING_COURTESY = new RegExp(`^(?:${COURTESY} )+`);
const TRAILING_COURTESY = new RegExp(`(?: ${COURTESY}){1,3}$`);
const STOP_AS_A_VISIT = /^\W*(?:\w+ )?stop (?:by|at|over|in) (?:the|my|our|your|later)\b/i;
/** Chinese has no spaces between words. */
const CHINESE_OPT_OUT = /^(?:请|我要|我想|麻烦)?(?:退订|退訂|拒收)/;

export interface Consent {
	optOut: boolean;
	optIn: boolean;
}

export interface ConsentKeywords {
	/** The provider's own fixed replies. */
	wholeReplies: readonly string[];
	/** The user's keywords, on top of the built-in ones. */
	openers: readonly string[];
}

function words(text: string): string {
	return text
		.normalize('NFKC')
		.toLowerCase()
		.replace(/[^\p{L}\p{M}\p{N}']+/gu, ' ')
		.replace(/(?:^| )'+|'+(?: |$)/g, ' ')
		.trim();
}

export function readConsent(reply: string, keywords: ConsentKeywords): Consent {
	// Only the opening words count, so a very long reply need not be scanned.
	const opening = reply.trimStart().slice(0, 500);
	const said = words(opening).replace(LEADING_COURTESY, '');
	const core = said.replace(TRAILING_COURTESY, '');
	const opensWith = (keyword: string): boolean =>
		keyword !== '' && (said === keyword || said.startsWith(`${keyword} `));
	const optOut =
		[...OPT_OUT_WORDS, ...keywords.wholeReplies.map(words)].includes(core) ||
		(OPT_OUT_OPENERS.some(opensWith) && !STOP_AS_A_VISIT.test(opening)) ||
		keywords.openers.map(words).some(opensWith) ||
		CHINESE_OPT_OUT.test(said);
	return { optOut, optIn: !optOut && OPT_IN_WORDS.includes(core) };
}
