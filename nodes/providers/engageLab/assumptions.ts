export const ASSUMPTIONS = {
	plusInNumbers: {
		statement: 'Numbers are accepted with a leading plus.',
	},
	singleRecipientId: {
		statement: 'An immediate send to one recipient returns a message ID.',
	},
	batchLimit: {
		statement: 'An SMS request may hold 1,000 recipients.',
		recipients: 1000,
	},
	anyVariableName: {
		statement:
			'Whatever stands in double braces is a variable, and variables are filled in one pass.',
	},
	singleBraces: {
		statement:
			'An SMS template may write a variable in single braces. This is uncertain, and each result says so.',
		/** Anything in double braces, or a plain name in single ones. */
		variable: /\{\{?((?<=\{\{)[^{}]+(?=\}\})|\s*(?:[\p{L}_][\p{L}\d_.-]*|\d+)\s*)\}\}?/u,
		single: /(?<!\{)\{\s*(?:[\p{L}_][\p{L}\d_.-]*|\d+)\s*\}/u,
	},
	signatureFrame: {
		statement:
			'A signature adds its name and three GSM characters to the text, and segments are counted by the GSM standard.',
		frame: (name: string): string => `[${name}] `,
	},
	smsCallbacks: {
		statement:
			'SMS callbacks have the shape of OTP callbacks, and return the custom arguments of the send.',
	},
	authorizationUnchanged: {
		statement: 'The Authorization value is sent exactly as it was entered in the console.',
	},
	noticeFields: {
		statement:
			'A template review carries template_id, status and reason, and a verification rate alert carries rate and threshold.',
	},
	smsCurrency: {
		statement: 'The SMS balance is in US dollars, as the OTP balance is.',
		currency: 'USD',
	},
	sharedCodes: {
		statement:
			'The SMS API uses the error codes of the OTP API, and HTTP 429 means that the account is throttled.',
	},
	noneAccepted: {
		statement: 'An SMS reply that counts no accepted recipient means that nothing was sent.',
	},
	signatureStatus: {
		statement: "A template cannot be sent while its signature's status is in review or rejected.",
	},
	finalFailure: {
		statement:
			'A failed delivery is final on its channel, and an SMS callback carries the plan ID.',
	},
} as const;
