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
			"Every template, Jiguang's stock ones included, can be read by its ID and sent in a batch.",
	},
	wholeRefusal: {
		statement:
			'An error for a whole batch means that none of it was sent, and a pull with nothing to give is an empty list.',
	},
} as const;
