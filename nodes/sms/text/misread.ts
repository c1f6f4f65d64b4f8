/**
 * Keeps names with wrong letters from being texted when a file's encoding had to be guessed.
 * These checks are stricter than those in damage.ts, because naming the encoding skips them.
 * tools/bench/encodings.ts measures a change to them.
 */
import { isGarbled } from './damage';

const NON_ASCII_WORD = /\w{0,30}[\x80-\uffff][\w\x80-\uffff]{0,30}/g;
/** Amounts, and words with only the letters that Latin code pages share, look right in any of them. */
const NEUTRAL_WORD = /^(?:[\wáéíóúäëöüçß]+|[\d£€–\xa0]+)$/i;

const VOWEL = '[aeiouyáéíóúýěůäëöüąęőű]';
const CONSONANT = '[b-df-hj-np-tv-xz]';
const OTHER_ALPHABET = '[\\p{sc=Cyrl}\\p{sc=Grek}\\p{sc=Arab}\\p{sc=Hebr}]';
const LATIN_OR_SYMBOL = '[\\p{sc=Latn}¢-©®-´¼-¿×÷]';
const EAST_ASIAN = /[\p{sc=Han}\p{sc=Hang}\p{sc=Hira}\p{sc=Kana}]/u;

/** As in RenŽe, SÌlvia, MOSé and TOUR…, or a Greek final sigma inside a word. */
const ODD_CASE =
	/\p{Ll}(?![A-Z])\p{Lu}|\p{Lu}(?![A-Z])\p{Lu}\p{Ll}|[A-Z]{2}(?![a-zß])[\p{Ll}…]|[A-Z](?![a-zß])\p{Ll}[A-Z]|ς\p{L}/u;

/** Characters in places where their languages hardly ever put them. */
const ODD_SPELLING = new RegExp(
	[
		// A symbol in place of a letter: Pawe³, J¿rgen, Mar’a.
		'[\\p{Cc}\\p{Co}¤¦¨¬¯¶¸ˆ˜ˇ˘˙˛˝ƒ†‡∆√ﬁﬂ]',
		'\\p{sc=Latn}[£¥©®¿¡§±÷‰‹›‚„€¼¾•…‘«»“”]+\\p{sc=Latn}',
		'^[£¥©®¼¾]\\p{L}{2}|\\p{L}{3}[³¹£©¾¿¡±–—]$|[³¹]\\p{L}|^[^«]*»$',
		`^(?!\\p{L}*(?:ll|ng)’)\\p{L}+(?:${CONSONANT}|o)’(?!(?:s|t|d|ll|re|ve|hui)$)\\p{L}`,
		// A letter in place of a symbol: Ł5, 1ş, OÕBrien, żQué.
		'^\\d*(?:[łûąľşšаи]|â\\p{L})\\d*$|^[odl][õő](?:\\p{L}{3}|o)|żq|éť$|ă[\\xa0—]',
		// Two alphabets in one word.
		`${LATIN_OR_SYMBOL}’?${OTHER_ALPHABET}|${OTHER_ALPHABET}${LATIN_OR_SYMBOL}`,
		'\\p{sc=Hang}\\p{sc=Han}|\\p{sc=Han}\\p{sc=Hang}|[\\u{20000}-\\u{2ffff}]',
		// Western letters read as Central European: Sřren, Hélčne, Peńa, Joăo, Bjšrn.
		`${CONSONANT}[ćčřňďšľ]${CONSONANT}|^ř${CONSONANT}|[ŕĺ]|ń${VOWEL}|ă[oe]|őe|ęs$`,
		// Central European letters read as Western: Vanèura, Rasiæ, Dvoøák, Ziêba, Gergõ.
		`[èìòù]${VOWEL}|èk|^è(?!ve)|[ìòù]\\p{L}|iæ|${VOWEL}ø|ø[áíéì]|ñ(?!${VOWEL})|ê[bdgkz]|õ(?!e)|[yz]û|œ(?![ui])`,
		// ISO-8859-2 read as Windows-1250: Tomáą, Snjeľana.
		`[áeio]ą(?:$|${VOWEL})|eľ[ak]`,
		// Turkish read as Icelandic, and the reverse: Ayþe, Doðan, Yýlmaz, Sigurğur, Şór.
		`þ(?![óúorjæ])|[oaeüu]ð(?!u?r|al|${CONSONANT}[aóúuöjyí]\\p{L})|^ð|ý(?![rsk]|$)|${CONSONANT}ğ|ş[óú]`,
		// Baltic letters read as Western: Tîna, Helçna, Krieviòð.
		`${CONSONANT}î|${CONSONANT}ç[nr]|[ňò][đð]`,
		// One alphabet read as another: a final form inside a word, or a first letter that no word has.
		'[ةىךםןףץ]\\p{L}|^[ъьыءؤئة\\p{M}]|\\p{L}{3}[إآ]|ہ.+[إآث]|\\p{L}{3}[βγδζθκμξπφχψ]$',
	].join('|'),
	'iu',
);
/** Some real names are odd too, so a file counts as misread only from this share of its words. */
const ODD_SHARE = 0.15;

/** Central European letters whose bytes are everyday Western ones: Noè can be read as Noč. */
const AMBIGUOUS = /[ăćčďđęěńňőřţůű]/i;
/** Central European spellings whose bytes make no Western word, and so confirm the guess. */
const CONFIRMING = /[ąłľśšťźżž]|ić|ńs/i;
/** With fewer ambiguous words than this, the detector has too little to go on. */
const ENOUGH_WORDS = 4;
/** A Mac's accented letter inside a word. In Windows-1252 those bytes are punctuation. */
const CONFIRMING_MAC = /[a-zA-Z](?!í)[ß-ü][a-z]/;

/** With non-ASCII letters on fewer lines than this, only the most common encoding is a safe guess. */
const ENOUGH_LINES = 4;

/** A word that shows that the text was, or may well have been, read with the wrong encoding. */
export function misreadWord(text: string, encoding: string): string | undefined {
	const all = [...new Set(text.match(NON_ASCII_WORD))];
	const words = all.filter((word) => !NEUTRAL_WORD.test(word));

	const odd = words.filter(
		(word) => isGarbled(word) || ODD_CASE.test(word) || ODD_SPELLING.test(word),
	);
	if (odd.length > words.length * ODD_SHARE) return odd[0];

	const lines = text.match(/[\x80-\uffff].*/g) ?? [];
	if (lines.length < ENOUGH_LINES && words.length > 0 && encoding !== 'Windows-1252')
		return words[0];

	// Windows-1252 is far more common, so one word is not enough to believe in an old Mac.
	if (encoding === 'MacRoman')
		return all.filter((word) => CONFIRMING_MAC.test(word)).length < 2 ? all[0] : undefined;

	// An accented letter and its neighbour can be read as one East Asian character: BJ傕N.
	const eastAsian = words.filter((word) => EAST_ASIAN.test(word));
	const mixed = eastAsian.filter((word) => /[a-z]/i.test(word));
	if (eastAsian.length > 0) return mixed.length >= eastAsian.length / 2 ? mixed[0] : undefined;

	const ambiguous = words.filter((word) => AMBIGUOUS.test(word));
	const isConfirmed =
		ambiguous.length >= ENOUGH_WORDS || words.some((word) => CONFIRMING.test(word));
	return isConfirmed ? undefined : ambiguous[0];
}
