// Every parser of ours gives a value or its own refusal, and leaves the prototypes alone.
import fc from 'fast-check';
import { Rejection } from '../../nodes/providers/common/callbacks';
import { publishEvent } from '../../nodes/providers/common/events';
import { readConsent } from '../../nodes/sms/consent';
import { Fault } from '../../nodes/core/fault';
import { readCell } from '../../nodes/sms/phone/cell';
import { extractNumbers } from '../../nodes/sms/phone/extract';
import { Columns } from '../../nodes/sms/text/columns';
import { mistypedPlaceholder, typingWarnings } from '../../nodes/sms/text/mistypes';
import { fillPlaceholder, parseTemplate } from '../../nodes/sms/text/placeholders';
import { readSendTime } from '../../nodes/sms/time/dates';
import { readZone } from '../../nodes/sms/time/zones';
import { read, savedByLibreOffice, withPart } from '../sheet/support';
import { SIMULATED } from '../support/samples';
import { cases } from '../support/length';
import { sandbox } from '../support/sandbox';

const settings = { seed: 4, numRuns: cases(1500) };
const rules = {
	defaultCountry: 'GH' as const,
	allowedCountries: new Set<string>(),
	lenient: false,
};
const PIECES = [
	'__proto__',
	'constructor',
	'toString',
	'{$',
	'{',
	'}',
	'[',
	']',
	'"',
	':',
	'|',
	'.',
	',',
	';',
	'/',
	'=',
	'&',
	'%',
	'<',
	'>',
	'+',
	'-',
	'(0)',
	' ',
	'\n',
	'0',
	'024',
	'5550101',
	'E+11',
	'null',
	'1e999',
	'date',
	'0.00',
	'name',
	'GH₵',
	'25/04/',
	'Apr',
	'9:30',
	'pm',
	'GMT',
	'stop',
	'Total',
	'Phone',
	'\t',
	'2027-01-',
	'\ud800',
	'\u202a',
	'٣',
];
const noise = fc
	.array(fc.oneof(fc.constantFrom(...PIECES), fc.string({ unit: 'binary', maxLength: 3 })), {
		maxLength: 12,
	})
	.map((parts) => parts.join(''));
const oddValue = fc.jsonValue({ maxDepth: 2 }).map((value) => JSON.stringify(value));

/** Null for a refusal, whether that is thrown or returned. Any other error is passed on. */
async function valueOf(work: () => unknown) {
	try {
		const values = [await work()].flat();
		JSON.stringify(values);
		return values.find((value) => value && !(value instanceof Fault)) ?? null;
	} catch (error) {
		if (error instanceof Fault || error instanceof Rejection) return null;
		throw error;
	}
}

/** Refusing everything is no way to pass: at least one input in fifty has to give a value. */
async function survives(inputs, parse: (input) => unknown, numRuns = settings.numRuns) {
	let values = 0;
	await fc.assert(
		fc.asyncProperty(inputs, async (input) => {
			if (await valueOf(() => parse(input))) values++;
		}),
		{ ...settings, numRuns },
	);
	if (values < numRuns / 50) throw new Error(`Only ${values} of ${numRuns} inputs gave a value.`);
}

function throwing(error: Error) {
	return () => {
		throw error;
	};
}

const refusal = new Fault('invalid_number', 'No.');

test.each([
	['throws a refusal', throwing(refusal), /Only 0 of 50/],
	['returns a refusal', () => [refusal], /Only 0 of 50/],
	['finds nothing', () => [], /Only 0 of 50/],
	['crashes', throwing(new TypeError()), /Property failed/],
])('a parser that always %s does not survive', async (_, parse, message) => {
	await expect(survives(noise, parse, 50)).rejects.toThrow(message);
});

const prototypeKeys = () =>
	[Object, Array, Function].flatMap(({ prototype }) => Object.getOwnPropertyNames(prototype));
const untouched = prototypeKeys();
afterEach(() => expect(prototypeKeys()).toEqual(untouched));

describe.each(SIMULATED)('$name', (provider) => {
	const vendor = () => sandbox.simulators[provider.id];
	const edits = fc.array(
		fc.tuple(fc.nat(), fc.oneof(noise, oddValue, fc.constant('{"__proto__":{"polluted":1}}'))),
		{ minLength: 1, maxLength: 3 },
	);
	/** Swaps whole values, which keeps many bodies well formed, and any other token too. */
	const mutate = (text: string, changes: Array<[number, string]>) => {
		const tokens = text.split(/("[^"]*"|\d+|[<>=;])/);
		for (const [place, replacement] of changes) tokens[place % tokens.length] = replacement;
		return tokens.join('');
	};

	test('callback bodies', async () => {
		const inputs = fc.tuple(fc.nat(), fc.constantFrom('json', 'xml'), edits);
		await survives(inputs, async ([kind, format, changes]) => {
			const { eventKinds } = vendor();
			const callback = vendor().buildCallback(eventKinds[kind % eventKinds.length], { format });
			const { method = 'POST', body } = callback;
			const rawQuery = method === 'GET' ? mutate(callback.query, changes) : callback.query;
			const request = {
				method,
				query: Object.fromEntries(new URLSearchParams(rawQuery)),
				rawQuery,
				receivedAtMs: Date.now(),
				headers: {},
				body: body && mutate(decodeURIComponent(body), changes),
			};
			await valueOf(() => provider.callbacks.answerUrlCheck(request));
			return provider.callbacks
				.read(request, vendor().credentials)
				.map((event) =>
					publishEvent(event, { provider, secrets: [], verified: true, optOutKeywords: [] }),
				)
				.filter(({ type }) => type !== 'other');
		});
	});

	test('signatures', () => {
		const { headers, body } = vendor().buildCallback(vendor().eventKinds[0]);
		const header = new Headers(headers).get('x-callback-id') ?? '';
		const credentials = {
			...vendor().credentials,
			...Object.fromEntries(provider.secretFields.map((field) => [field, 'other'])),
			callbackAuthorization: undefined,
		};
		fc.assert(
			fc.property(edits, fc.jsonValue(), (changes, token) => {
				const request = {
					method: 'POST',
					query: { token },
					headers: { 'x-callback-id': mutate(header, changes), 'x-twilio-signature': token },
					urls: () => [mutate('https://n8n.example.com:443/webhook?a=1', changes)],
					body: mutate(body, changes),
				};
				expect(() => provider.callbacks.verify(request, credentials)).toThrow(Rejection);
			}),
			{ ...settings, numRuns: cases(300) },
		);
	});
});

function fill(text: string, row: Record<string, unknown>) {
	return parseTemplate(text).placeholders.map((placeholder) =>
		fillPlaceholder(placeholder, row, new Columns([row]), { zone: () => 'utc' }),
	);
}

/** Each parser, after a text that it understands. */
const textParsers: Record<string, [string, (text: string) => unknown]> = {
	placeholders: ['Hi {$name}', (text) => fill(text, { name: text })],
	columns: [
		'phone',
		(text) =>
			fill(`{$${text}}`, JSON.parse('{"__proto__":{"name":1},"name":{"name":[null]},"phone":1}')),
	],
	amounts: ['1,234.50', (text) => fill('{$v:0.00}', { v: text })],
	percentages: ['0.25', (text) => fill('{$v:0%}', { v: text })],
	dates: ['25/04/2099', (text) => fill('{$v:date}', { v: text })],
	clockTimes: ['9:30 pm', (text) => fill('{$v:time}', { v: text })],
	plainCells: ['2099-04-25', (text) => fill('{$date}', { date: text })],
	mistypes: [
		'Hi {name}',
		(text) =>
			[mistypedPlaceholder([text], new Columns([{ name: 1 }])), typingWarnings([text])].flat(),
	],
	zones: ['Africa/Accra', (text) => readZone(text, 'It')],
	cells: ['024 555 0101', (text) => readCell(text, rules)],
	extract: ['Call 024 555 0101', (text) => extractNumbers(text, rules)],
	times: ['2099-04-25 09:30', (text) => readSendTime(text, 'It', { zone: 'UTC', daysBefore: 1 })],
	replies: [
		'Stop please',
		(text) => Object.values(readConsent(text, { wholeReplies: [], openers: [] })),
	],
};

describe.each(Object.entries(textParsers))('%s', (_, [understood, parse]) => {
	test('survives noise, alone and inside a text that it understands', async () => {
		const inside = fc
			.tuple(fc.nat(understood.length), noise)
			.map(([at, text]) => understood.slice(0, at) + text + understood.slice(at));
		await survives(fc.oneof(noise, inside), parse, cases(2000));
	});

	// A pattern that backtracks would not finish these.
	test('survives long repeats', async () => {
		for (const piece of [
			'1',
			'1 ',
			'1,',
			' ',
			'.',
			'{$',
			'(',
			'order ',
			'[',
			'a ',
			'please ',
			'退订',
			'0245550101 ',
		])
			await expect(valueOf(() => parse(`${piece.repeat(5000)}x`))).resolves.toBeDefined();
	});
});

test('a cell of any type gives E.164 or a refusal', () => {
	fc.assert(
		fc.property(fc.oneof(fc.jsonValue(), fc.double(), noise), (cell) =>
			readCell(cell, rules).every(
				(reading) => reading instanceof Fault || /^\+\d{5,17}$/.test(reading.to),
			),
		),
		settings,
	);
});

describe('files', () => {
	// SheetJS logs each record that it does not know.
	beforeAll(() => void jest.spyOn(console, 'error').mockImplementation());

	async function readWhole(file: Buffer) {
		const { rows, columns } = await read(file);
		for (const row of rows)
			expect(Object.keys(row).sort()).toEqual(['row_number', ...columns].sort());
		return rows;
	}

	test('text and bytes of any kind', async () => {
		const text = fc.array(noise, { maxLength: 6 }).map((lines) => Buffer.from(lines.join('\n')));
		const bytes = fc.uint8Array({ maxLength: 60 }).map((array) => Buffer.from(array));
		await survives(fc.oneof(text, bytes), readWhole);
	});

	test.each(['csv', 'xls', 'xlsx'])('a %s file with changed bytes', async (type) => {
		const files = fc
			.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 })
			.map((edits) => {
				const file = savedByLibreOffice(`fees.${type}`);
				for (const [place, byte] of edits) file[place % file.length] = byte;
				return file;
			});
		await survives(files, readWhole, cases(100));
	});

	test.each([
		['xlsx', 'xl/worksheets/sheet2.xml'],
		['xlsx', 'xl/styles.xml'],
		['ods', 'content.xml'],
	])('a %s file with changed values in %s', async (type, part) => {
		const files = fc.array(fc.tuple(fc.nat(), noise), { minLength: 1, maxLength: 8 }).map((edits) =>
			withPart(savedByLibreOffice(`fees.${type}`), part, (xml) => {
				const tokens = xml.split(/((?<==")[^"]*|(?<=>)[^<]+)/);
				for (const [place, text] of edits) tokens[(place % (tokens.length - 1)) | 1] = text;
				return tokens.join('');
			}),
		);
		await survives(files, readWhole, cases(60));
	});
});
