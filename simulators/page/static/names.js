/* global window */
'use strict';

window.VENDORS = {
	smsOnlineGh: {
		name: 'SMSOnlineGH',
		note: "A message's own report goes to the Callback URL of the node that sent it. Events fired here go to the URL below.",
	},
	jiguang: { name: 'Jiguang', note: 'Remove the URL to switch to polling.' },
	engageLabSms: { name: 'EngageLab SMS' },
	engageLabOtp: { name: 'EngageLab OTP' },
	engageLabPush: { name: 'EngageLab Push' },
	twilio: {
		name: 'Twilio',
		note: "Replies go to the URL below, and a message's reports to the Callback URL of the node that sent it. Both can be polled too.",
	},
};

const JIGUANG_REPORTS = {
	4001: 'delivered',
	4002: 'blocked by the carrier',
	4003: 'phone switched off',
	4004: 'no such number',
	4005: 'not enough quota',
	4006: "over the carrier's limit",
	4007: 'call not answered',
	4008: 'line busy',
	4009: 'call could not connect',
	4010: 'blocked for a word',
	4100: 'failed for another reason',
};

/** A vendor's code for an event, in words. */
window.eventName = (kind) => {
	const report = /^report:(\d+)$/.exec(kind);
	const words = report
		? `${JIGUANG_REPORTS[report[1]]} (${report[1]})`
		: kind.replace(/^DS_/, '').replace(/[_:]/g, ' ').toLowerCase();
	return words[0].toUpperCase() + words.slice(1);
};
