export const ASSUMPTIONS = {
	sentAfter: {
		statement:
			'The list of messages can be limited to those sent after a time of day, and holds each failed message too.',
	},
	newestFirst: {
		statement: 'The list of messages starts with the newest.',
	},
	segmentSizes: {
		statement: 'Segments are counted by the GSM standard, with extension characters counted twice.',
	},
	noFunds: {
		statement: 'An account without funds is refused with code 10001 or 20005.',
	},
	callbackRetries: {
		statement:
			'A status callback is repeated as the end of its URL asks, and that end is left out of the signature.',
		fragment: '#rc=3&rp=ct,rt,5xx',
	},
} as const;
