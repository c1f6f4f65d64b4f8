export const ASSUMPTIONS = {
	zone: {
		statement: 'Scheduled times, and report times given as text, are in China time (UTC+8).',
		zone: 'UTC+8',
	},
	mainlandOnly: {
		statement: 'Only mainland numbers are accepted, as 11 digits without +86.',
		prefix: '+86',
	},
	batchListsEveryone: {
		statement:
			'A batch reply lists every recipient with a message ID, or else only the failures, with counts that add up.',
	},
	signatureCounts: {
		statement:
			'The two brackets around the signature are billed, and an emoji counts as two characters.',
		brackets: 2,
	},
	onePass: {
		statement:
			'Variables are filled in one pass, so a value that looks like a variable stays as it is.',
	},
	recipientLimit: {
		statement: 'Code 50009 is a limit on one recipient, not on the account.',
	},
	retrySignature: {
		statement:
			'A repeated callback may keep its first signature, up to 13 hours old, and HTTP 200 ends the repeats.',
	},
	pull: {
		statement:
			'Reading replies consumes them as it does reports, and the two share the limit of one call in 5 seconds.',
		gapMs: 5000,
	},
	signatureInReview: {
		statement: 'A signature in review has status 0, as a template has.',
	},
	throttling: {
		statement: 'HTTP 429 means that the request was not taken, so it may be repeated.',
	},
	anyTemplate: {
		statement:
			"Every template, Jiguang's stock ones included, can be read by its ID and sent to one recipient. All but code templates can be sent in a batch.",
	},
	wholeRefusal: {
		statement: 'An error for a whole batch or update means that nothing was sent or changed.',
	},
	emptyPull: {
		statement:
			'A pull with nothing to give answers with an empty list, an empty object, null or nothing.',
	},
	updateReplaces: {
		statement:
			'An update replaces the whole schedule: a recipient that it refuses is dropped, and without a signature ID the default signature applies.',
	},
	scheduleKinds: {
		statement:
			'A single schedule and a batch are each updated only at their own address, and the other address answers with code 50028.',
		wrongKindCode: '50028',
	},
	cancelledReadable: {
		statement: 'A cancelled schedule can still be read, and looks like one that is waiting.',
	},
	signatureForm: {
		statement:
			"A new signature takes the company's social credit code, and its proof under the field name for its type.",
		types: {
			company: { code: '1', proof: 'businessLicenseImage' },
			app: { code: '3', proof: 'icpAppScreenshot' },
			brand: { code: '6', proof: 'trademarkImage' },
			other: { code: '7', proof: 'thirdPartyAuthImage' },
		},
	},
} as const;
