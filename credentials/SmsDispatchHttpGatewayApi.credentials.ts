import type { ICredentialType, INodeProperties } from 'n8n-workflow';
import { textField } from '../nodes/fields/fields';
import { httpGateway } from '../nodes/providers/httpGateway';
import { authenticateAs, ICON } from './common';
import * as field from './fields';

function notice(name: string, displayName: string): INodeProperties {
	return { displayName, name, type: 'notice', default: '' };
}

/** The explanation is a hint, which is always in view. A description shows only under the mouse. */
function hinted(displayName: string, name: string, example: string, hint: string): INodeProperties {
	return textField({ displayName, name, example }, { hint });
}

function lines(rows: number, property: INodeProperties): INodeProperties {
	return { ...property, typeOptions: { rows } };
}

function choice(displayName: string, name: string, labels: object): INodeProperties {
	const options = Object.entries(labels).map(([value, label]) => ({ name: String(label), value }));
	return { displayName, name, type: 'options', options, default: options[0].value };
}

const requestFields: INodeProperties[] = [
	// n8n shows its own "Connection tested successfully" in place of our words.
	notice(
		'testNotice',
		'Saving looks for mistakes in this form, but does not contact the gateway. To try it, send yourself a message.',
	),
	notice(
		'requestNotice',
		"<b>1. The request.</b> Open your gateway's page on sending one SMS, and copy from its example.",
	),
	{
		...hinted(
			'Base URL',
			'baseUrl',
			'https://api.example.com',
			"The start of the gateway's address",
		),
		required: true,
	},
	hinted('Path', 'path', '/v1/sms/send', 'The rest of the address for sending'),
	choice('Method', 'method', { POST: 'POST', GET: 'GET', PUT: 'PUT' }),
	{
		...choice('Format', 'format', {
			json: 'JSON',
			form: 'Form (name=value)',
			xml: 'XML',
			query: 'In the URL (name=value)',
			text: 'Plain Text',
		}),
		displayOptions: { hide: { method: ['GET'] } },
	},
	notice(
		'placeholderNotice',
		"Replace the example's values with placeholders.<br>The number: {$to} (+233245550101), {$toDigits} (233245550101) or {$toLocal} (0245550101)<br>The message: {$text}, {$sender}, and {$unicode:yes/no} with the gateway's own two words<br>The login: {$username} and {$secret}<br>For reports: {$callbackUrl}, and our reference {$id}",
	),
	lines(
		6,
		hinted(
			'Request',
			'body',
			'{"to": "{$to}", "from": "{$sender}", "text": "{$text}"}',
			'For GET or a form, write one name=value on each line',
		),
	),
	lines(2, hinted('Headers', 'headers', 'X-Api-Key: {$secret}', 'One on each line, if any')),
	choice('Login', 'login', {
		placeholder: 'Where I Wrote {$secret}',
		bearer: 'Bearer Token (Secret)',
		basic: 'Basic Auth (Username and Secret)',
	}),
	hinted('Username', 'username', 'acme', 'For Basic Auth or {$username}, if there is one'),
	{
		...field.secret('Secret', 'secret', 'It is masked in every result'),
		hint: 'Your API key, token or password',
		required: true,
	},
	{
		...field.secret('Second Secret', 'secondSecret', 'It is masked in every result'),
		hint: 'For {$secondSecret}, if the gateway has two keys',
	},
	hinted(
		'Country of Local Numbers',
		'country',
		'GH',
		'Two letters. Needed for {$toLocal}, or if replies come without a country code.',
	),
];

const answerFields: INodeProperties[] = [
	notice(
		'answerNotice',
		'<b>2. The answer.</b> A rule is a field of the answer, then "is", "is not", "contains" or "starts with", then values with commas. Write data.status for a field inside another, HTTP for the status code, and answer for the whole text. If no rule fits, the result shows the answer, and the message is not repeated.',
	),
	...[
		hinted('Accepted When', 'acceptedWhen', 'status is queued, sent', 'The gateway took it'),
		hinted('Refused When', 'refusedWhen', 'status is rejected', 'It surely sent nothing'),
	].map((rule) => ({ ...lines(2, rule), required: true })),
	hinted(
		'Message ID Field',
		'answerIdField',
		'data.id',
		'Lets reports find their message. For a plain answer such as OK ID=4711, write "after ID=".',
	),
	hinted('Cause Field', 'answerCauseField', 'error.message', 'Optional: why it was refused'),
	hinted('Wrong Key When', 'wrongKeyWhen', 'code is 102', 'Optional: stops the run'),
	hinted('No Credit When', 'noCreditWhen', 'code is 105', 'Optional: stops the run'),
	hinted('Too Fast When', 'tooFastWhen', 'code is 110', 'Optional: waits, and tries again'),
	hinted('Opted Out When', 'optedOutWhen', 'code is 120', 'Optional: the person has said STOP'),
];

const callbackFields: INodeProperties[] = [
	notice(
		'callbackNotice',
		'<b>3. Reports and replies.</b> Only for the trigger, and needed for STOP to work. Copy the names of the fields from the examples of a delivery report and an incoming message.',
	),
	field.callbackSecret,
	hinted('Report: Status Field', 'reportStatusField', 'status', 'Says what became of the message'),
	hinted('Report: Delivered Words', 'deliveredWords', 'DELIVRD', 'It reached the phone'),
	hinted('Report: Failed Words', 'failedWords', 'UNDELIV, EXPIRED', 'It never will'),
	hinted('Report: Pending Words', 'pendingWords', 'ENROUTE, ACCEPTD', 'It is on its way'),
	hinted('Report: Message ID Field', 'reportIdField', 'id', "Has the answer's ID, or our {$id}"),
	hinted('Report: Phone Field', 'reportToField', 'to', "Has the recipient's number"),
	hinted('Report: Cause Field', 'reportCauseField', 'error', 'Optional: why it failed'),
	hinted('Reply: Phone Field', 'replyFromField', 'from', 'Has the number of the person who wrote'),
	hinted('Reply: Text Field', 'replyTextField', 'text', 'Has what they wrote'),
	hinted('Reply: ID Field', 'replyIdField', 'id', 'Optional: lets the trigger drop repeats'),
	hinted(
		'Reply: Own Number Field',
		'replyToField',
		'to',
		'Optional: the number that they wrote to',
	),
	notice('rareNotice', '<b>4. Seldom needed.</b> Most gateways need none of the next six fields.'),
	hinted('Answer to Callbacks', 'callbackAnswer', 'OK', 'If the gateway wants a certain text back'),
	hinted('List Field', 'callbackListField', 'results', 'If a callback has many reports or replies'),
	hinted('Report: Part ID Field', 'reportPartField', 'partId', 'If each part has its own report'),
	hinted('Reply: Only When', 'replyWhen', 'type is inbound', 'If replies look like reports'),
	hinted(
		'Reply: Piece Fields',
		'replyPieceFields',
		'ref, part, total',
		"If a long reply comes in pieces: their shared reference, the piece's number and the total",
	),
	hinted(
		'Reply: Character Set',
		'replyCharset',
		'ISO-8859-1',
		'If replies are not in UTF-8: its name, or the field that names it',
	),
];

export class SmsDispatchHttpGatewayApi implements ICredentialType {
	name = 'smsDispatchHttpGatewayApi';

	displayName = 'SMS Dispatch HTTP Gateway API';

	icon = ICON;

	properties: INodeProperties[] = [
		...requestFields,
		...answerFields,
		...callbackFields,
		notice('logNotice', '<b>5. The message log.</b> All of this is optional.'),
		...field.logSettings,
	];

	authenticate = authenticateAs(httpGateway);
}
