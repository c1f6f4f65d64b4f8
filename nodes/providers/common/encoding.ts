import { isUtf8 } from 'node:buffer';

// Both drop a byte-order mark, and neither throws.
const utf8 = new TextDecoder();
const gbk = new TextDecoder('gb18030');

function count(text: string, pattern: RegExp): number {
	return text.length - text.replace(pattern, '').length;
}

/** Reads a vendor's bytes as UTF-8 or as GBK, which Chinese carriers pass on without saying so. */
export function decodeText(bytes: Buffer): string {
	const asUtf8 = utf8.decode(bytes);
	if (isUtf8(bytes)) return asUtf8;
	// A long reply may have been cut inside a character. The rest of it then still reads well.
	if (count(asUtf8, /[\u0800-\ufffc]/g) >= count(asUtf8, /\ufffd/g)) return asUtf8;
	const asGbk = gbk.decode(bytes);
	return asGbk.includes('\ufffd') ? asUtf8 : asGbk;
}

/** A form's value. URLSearchParams would read its escapes only as UTF-8. */
export function decodeFormValue(escaped: string): string {
	const bytes = Buffer.from(escaped.replaceAll('+', ' '))
		.toString('latin1')
		.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
	return decodeText(Buffer.from(bytes, 'latin1'));
}
