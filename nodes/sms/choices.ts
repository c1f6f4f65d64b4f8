import { uniq } from 'es-toolkit';
import { plainDigits } from '../core/digits';
import { Fault, quoted } from '../core/fault';
import { normalise, withoutAccents } from '../core/normalise';
import { COURTESY } from './replies/words';

/** A longer reply is no choice, and need not be looked at. */
const MAX_REPLY_LENGTH = 500;
/** "Or" parts only the last two choices, and not those like "3 or more". */
const SEPARATOR = /[,，、;；|\n]|\s(?:or|ou)\s(?!more|less|fewer|later|earlier|over|under|.*,)/i;
/** A slash parts choices only where nothing else does, so that `1/2, 3/4` is two. N/A is one. */
const SLASH = /(?<!\bn(?=\/a\b))[/／]/i;
/** Skin tones, and the marks that make an emoji or a keycap of a character. */
const EMOJI_STYLE = /[\p{Emoji_Modifier}\p{Variation_Selector}\u20e3]/gu;
const EMOJI = /\p{Extended_Pictographic} ?/gu;
/** A word, a number or an emoji. A sign belongs to it: -1, A+, <5 and 1.5 are one token each. */
const TOKEN =
	/(?:(?<![\p{L}\d])[-+<>](?=\d))?[\p{L}\p{M}\d]+(?:(?<=\d)[.,:/-]\d+)*(?:[-+#]+(?![\p{L}\d]))?|\p{Extended_Pictographic}/gu;
const ONLY_COURTESY = new RegExp(`^(?:${COURTESY}(?: |$))*$`);
/** Beside any choice but "no", these could mean the opposite. */
const REFUSAL = /[👎❌🚫⛔🙅]/u;

/** 10:30, 10.30 or 10h30, and not part of a date or a longer number. */
const CLOCK_TIME = /(?<![\d.:])0?(\d\d?)[.:h]([0-5]\d)(?![.:]?\d)/gi;
const AM_OR_PM = /(?<=\d)(?::00)? ?([ap])\.?m\b\.?/gi;
/** "Y?" asks why. */
const SHORT_YES = /(?<![\p{L}\d'’])(?:y(?! ?\?)|yeah|yep|yup)(?![\p{L}\d'’])/giu;
const SHORT_NO = /(?<![\p{L}\d'’])(?:n|nope)(?![\p{L}\d'’])/giu;

function asTyped(text: string): string {
	return plainDigits(normalise(text, 'NFKC').replace(EMOJI_STYLE, '')).trim();
}

function tokensOf(text: string): string[] {
	const plain = withoutAccents(asTyped(text).toLowerCase()).replace(/['’]/g, '');
	// Chinese puts no space before its "thank you".
	return plain.replace(/谢谢|謝謝/g, ' $& ').match(TOKEN) ?? [];
}

/** The tokens that are left when the choice is taken out, or null if the reply does not hold it. */
function besides(choice: string, reply: string): string[] | null {
	const [wanted, said] = [choice, reply].map((text) => ` ${tokensOf(text).join('  ')} `);
	return wanted.trim() !== '' && said.includes(wanted)
		? tokensOf(said.replaceAll(wanted, ' '))
		: null;
}

function fitsWithCourtesies(choice: string, reply: string, choices: readonly string[]): boolean {
	const rest = besides(choice, reply)?.join(' ');
	if (rest === undefined || choices.some((other) => besides(other, rest))) return false;
	if (REFUSAL.test(rest) && !/^no?n?$/i.test(choice)) return false;
	return ONLY_COURTESY.test(rest.replace(EMOJI, '').trim());
}

export function splitChoices(text: string): string[] {
	const choices = text.split(SEPARATOR.test(text) ? SEPARATOR : SLASH);
	return choices.map((choice) => choice.trim()).filter(Boolean);
}

/** For a send whose answers are counted and filtered, where two words have a meaning of their own. */
export function readChoices(text: string): string[] {
	const choices = uniq(splitChoices(text));
	const taken = choices.find((choice) => /^(?:any|none)$/i.test(choice));
	if (taken === undefined) return choices;
	throw new Fault(
		'invalid_setting',
		`${quoted(taken)} cannot be a choice, since the log uses "any" and "none" for those who have and have not answered. Use another word, or a number.`,
	);
}

/** Gives a function that writes each near miss of these choices in one way. */
function respelling(choices: readonly string[]): (text: string) => string {
	// "N" is no clear answer among "No" and "Next week", and "no" is none among N, S, E and W.
	const starting = (letter: string): string[] =>
		choices.map((choice) => tokensOf(choice).join(' ')).filter((one) => one.startsWith(letter));
	const [y, n] = [starting('y').join(), starting('n').join()];
	const areLetters = y === 'y' && n === 'n';
	return (text) => {
		let spelt = asTyped(text).replace(CLOCK_TIME, '$1:$2').replace(AM_OR_PM, '$1m');
		if (y === 'yes' || areLetters) spelt = spelt.replace(SHORT_YES, 'yes');
		if (n === 'no' || areLetters) spelt = spelt.replace(SHORT_NO, 'no');
		return spelt;
	};
}

/**
 * The choice that the reply is, as the author spelt it. Only courtesies, punctuation and emoji may
 * stand beside it: any other word could change its meaning, as in "not yes" and "no problem".
 */
export function choiceIn(reply: string, choices: readonly string[]): string | null {
	if (reply.length > MAX_REPLY_LENGTH) return null;
	const respell = respelling(choices);
	// The strictest test that any choice passes decides.
	const tests = [
		(choice: string): boolean => asTyped(choice) === asTyped(reply),
		(choice: string): boolean => asTyped(choice).toLowerCase() === asTyped(reply).toLowerCase(),
		(choice: string): boolean => besides(choice, reply)?.length === 0,
		(choice: string): boolean => fitsWithCourtesies(choice, reply, choices),
		(choice: string): boolean =>
			fitsWithCourtesies(respell(choice), respell(reply), choices.map(respell)),
	];
	const strictest = tests.find((fits) => choices.some(fits));
	const fitting = strictest && uniq(choices).filter(strictest);
	return fitting?.length === 1 ? fitting[0] : null;
}
