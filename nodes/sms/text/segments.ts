export type Encoding = 'gsm' | 'unicode';

export interface Cost {
	encoding: Encoding;
	segments: number;
	/** The characters that forced Unicode; invisible ones by code point. */
	unicodeCharacters: string[];
	/** How many characters would have to go to save a segment; 0 for a single segment. */
	overBy: number;
	/** Why the count is not exact, where it is not. */
	estimate: string | null;
}

/** GSM 03.38. A character of the extension table takes two places. */
const GSM_BASIC =
	'@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ !"#¤%&\'()*+,-./0123456789:;<=>?' +
	'¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà';
const GSM_EXTENSION = '\f^{}\\[~]|€';

const GSM_WIDTHS = new Uint8Array(0x10000);
for (const character of GSM_BASIC) GSM_WIDTHS[character.charCodeAt(0)] = 1;
for (const character of GSM_EXTENSION) GSM_WIDTHS[character.charCodeAt(0)] = 2;

export const SEGMENT_SIZES = {
	gsm: { single: 160, part: 153 },
	unicode: { single: 70, part: 67 },
} as const;

export function isGsm(text: string): boolean {
	for (let index = 0; index < text.length; index++) {
		if (GSM_WIDTHS[text.charCodeAt(index)] === 0) return false;
	}
	return true;
}

export function codePointLabel(character: string): string {
	return `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}`;
}

function unicodeCharacters(text: string): string[] {
	return [...new Set(text)]
		.filter((character) => !isGsm(character))
		.map((character) =>
			/[\p{C}\p{Z}\p{M}]/u.test(character) ? codePointLabel(character) : character,
		);
}

/** The standard count. A two-place character is never cut between segments. */
export function standardCost(text: string): Cost {
	const encoding = isGsm(text) ? 'gsm' : 'unicode';
	const { single, part } = SEGMENT_SIZES[encoding];
	let total = 0;
	let parts = 1;
	let usedInPart = 0;
	for (let index = 0; index < text.length; index++) {
		const unit = text.charCodeAt(index);
		const isPair = unit >= 0xd800 && unit < 0xdc00;
		const width = encoding === 'gsm' ? GSM_WIDTHS[unit] : isPair ? 2 : 1;
		if (isPair) index++;
		if (usedInPart + width > part) {
			parts++;
			usedInPart = 0;
		}
		usedInPart += width;
		total += width;
	}
	const segments = total <= single ? 1 : parts;
	return {
		encoding,
		segments,
		unicodeCharacters: encoding === 'gsm' ? [] : unicodeCharacters(text),
		overBy: segments === 1 ? 0 : segments === 2 ? total - single : usedInPart,
		estimate: null,
	};
}
