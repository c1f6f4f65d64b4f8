export const ASSUMPTIONS = {
	reportZone: {
		statement: 'Times in delivery reports are in UTC.',
		zone: 'utc',
	},
	statusClasses: {
		statement:
			'Each status means what its name suggests, and delivered, failed and cancelled are final.',
	},
	pushKeepsToken: {
		statement: 'A delivery push is a POST to the callback URL with its query string unchanged.',
	},
	batchLimit: {
		statement: 'A request may hold 1,000 recipients.',
		recipients: 1000,
	},
	wholeTextAsValue: {
		statement: 'A personalised value may be as long as a whole message.',
	},
	jsonNames: {
		statement: 'JSON requests spell the message ID and the personalise switch as XML does.',
		id: 'id',
		personalise: 'personalise',
	},
	segmentSizes: {
		statement: 'Segments are counted by the GSM standard, with extension characters counted twice.',
	},
	creditStatus: {
		statement: 'When credit runs out, each recipient that was not sent has status 2121 or 2140.',
	},
	scheduleShapes: {
		statement:
			"Scheduled messages and sender names have the XML shapes that SMSOnlineGH's SDKs read.",
	},
	ownIds: {
		statement:
			'A message keeps the ID that the request gives it. Otherwise the reply names its number.',
	},
	senderCountries: {
		statement: 'A sender name may be used only if the account lists it with a country.',
	},
	nullWord: {
		statement: 'The word null in a reply means no value, except in a text or a name.',
		word: /^\s*null\s*$/i,
	},
	refusedUpdate: {
		statement: 'An update that is refused as a whole leaves the schedule as it was.',
	},
	throttling: {
		statement: 'HTTP 429 means that the request was not taken, so it may be repeated.',
	},
} as const;
