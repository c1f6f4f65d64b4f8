// What each vendor's client relies on and no source confirms. The vendor's page lists the same.
import { mapValues } from 'es-toolkit';
import { PLAIN_CHECKS } from './plainChecks';

export const SMS_ONLINE_GH_ASSUMPTIONS = {
	reportZone: 'Times in delivery reports are in UTC.',
	statusClasses:
		'Each status means what its name suggests, and delivered, failed and cancelled are final.',
	pushKeepsToken: 'A delivery push is a POST to the callback URL with its query string unchanged.',
	batchLimit: 'A request may hold 1,000 recipients.',
	wholeTextAsValue: 'A personalised value may be as long as a whole message.',
	jsonNames: 'JSON requests spell the message ID and the personalise switch as XML does.',
	segmentSizes:
		'Segments are counted by the GSM standard, with extension characters counted twice.',
	creditStatus: 'When credit runs out, each recipient that was not sent has status 2121 or 2140.',
	scheduleShapes:
		"Scheduled messages and sender names have the XML shapes that SMSOnlineGH's SDKs read.",
	ownIds: 'A message keeps the ID that the request gives it. Otherwise the reply names its number.',
	senderCountries: 'A sender name may be used only if the account lists it with a country.',
	nullWord: 'The word null in a reply means no value, except in a text or a name.',
	refusedUpdate: 'An update that is refused as a whole leaves the schedule as it was.',
	throttling: 'HTTP 429 means that the request was not taken, so it may be repeated.',
};

export const JIGUANG_ASSUMPTIONS = {
	zone: 'Scheduled times, and report times given as text, are in China time (UTC+8).',
	mainlandOnly: 'Only mainland numbers are accepted, as 11 digits without +86.',
	batchListsEveryone:
		'A batch reply lists every recipient with a message ID, or else only the failures, with counts that add up.',
	signatureCounts:
		'The two brackets around the signature are billed, and an emoji counts as two characters.',
	onePass:
		'Variables are filled in one pass, so a value that looks like a variable stays as it is.',
	recipientLimit: 'Code 50009 is a limit on one recipient, not on the account.',
	retrySignature:
		'No two callbacks share a signature. A repeat may keep its first one, up to 13 hours old, and HTTP 200 ends the repeats.',
	pull: 'Reading replies consumes them as it does reports, and the two share the limit of one call in 5 seconds.',
	signatureInReview: 'A signature in review has status 0, as a template has.',
	throttling: 'HTTP 429 means that the request was not taken, so it may be repeated.',
	anyTemplate:
		"Every template, Jiguang's stock ones included, can be read by its ID and sent to one recipient. All but code templates can be sent in a batch.",
	wholeRefusal: 'An error for a whole batch or update means that nothing was sent or changed.',
	emptyPull:
		'A pull with nothing to give answers with an empty list, an empty object, null or nothing.',
	updateReplaces:
		'An update replaces the whole schedule: a recipient that it refuses is dropped, and without a signature ID the default signature applies.',
	scheduleKinds:
		'A single schedule and a batch are each updated only at their own address, and the other address answers with code 50028.',
	cancelledReadable: 'A cancelled schedule can still be read, and looks like one that is waiting.',
	signatureForm:
		"A new signature takes the company's social credit code, and its proof under the field name for its type.",
};

export const ENGAGE_LAB_ASSUMPTIONS = {
	plusInNumbers: 'Numbers are accepted with a leading plus.',
	singleRecipientId: 'An immediate send to one recipient returns a message ID.',
	batchLimit: 'An SMS request may hold 1,000 recipients.',
	anyVariableName:
		'Whatever stands in double braces is a variable, and variables are filled in one pass.',
	singleBraces:
		'An SMS template may write a variable in single braces. This is uncertain, and each result says so.',
	signatureFrame:
		'A signature adds its name and three GSM characters to the text, and segments are counted by the GSM standard.',
	smsCallbacks:
		'SMS callbacks have the shape of OTP callbacks, and return the custom arguments of the send. No two share a signature.',
	authorizationUnchanged:
		'The Authorization value is sent exactly as it was entered in the console.',
	noticeFields:
		'A template review carries template_id, status and reason, and a verification rate alert carries rate and threshold.',
	smsCurrency: 'The SMS balance is in US dollars, as the OTP balance is.',
	sharedCodes:
		'The SMS API uses the error codes of the OTP API, and HTTP 429 means that the account is throttled.',
	noneAccepted: 'An SMS reply that counts no accepted recipient means that nothing was sent.',
	signatureStatus:
		"A template cannot be sent while its signature's status is in review or rejected.",
	finalFailure:
		'A failed delivery is final on its channel, and an SMS callback carries the plan ID.',
};

export const TWILIO_ASSUMPTIONS = {
	sentAfter:
		'The list of messages can be limited to those sent after a time of day, and holds each failed message too.',
	newestFirst: 'The list of messages starts with the newest.',
	segmentSizes:
		'Segments are counted by the GSM standard, with extension characters counted twice.',
	noFunds: 'An account without funds is refused with code 10001 or 20005.',
	callbackRetries:
		'A status callback is repeated as the end of its URL asks, and that end is left out of the signature.',
};

/** By the provider's ID. */
export const ASSUMPTIONS: Record<string, Record<string, string>> = {
	smsOnlineGh: SMS_ONLINE_GH_ASSUMPTIONS,
	jiguang: JIGUANG_ASSUMPTIONS,
	engageLabSms: ENGAGE_LAB_ASSUMPTIONS,
	engageLabOtp: ENGAGE_LAB_ASSUMPTIONS,
	engageLabPush: ENGAGE_LAB_ASSUMPTIONS,
	twilio: TWILIO_ASSUMPTIONS,
	...mapValues(PLAIN_CHECKS, ({ assumptions }) => assumptions),
};
