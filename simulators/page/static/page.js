/* global document, fetch, setTimeout, FormData, Option */
'use strict';

const REFRESH_MS = 1000;
const NAMES = {
	smsOnlineGh: 'SMSOnlineGH',
	jiguang: 'Jiguang',
	engageLabSms: 'EngageLab SMS',
	engageLabOtp: 'EngageLab OTP',
	engageLabPush: 'EngageLab Push',
};

let lastShown = null;

// Messages are untrusted, so they only ever reach the page through textContent.
function element(tag, text) {
	const node = document.createElement(tag);
	node.textContent = text;
	return node;
}

function describeState({ state, sendAt }) {
	return state === 'scheduled' ? `scheduled for ${new Date(sendAt).toLocaleString()}` : state;
}

function messageTable(provider, { messages, total }) {
	const table = document.createElement('table');
	const count = messages.length < total ? `latest ${messages.length} of ${total}` : total;
	table.createCaption().textContent = `${NAMES[provider]} (${count})`;
	const headings = ['Phone', 'From', 'Message', 'Segments', 'State'];
	table
		.createTHead()
		.insertRow()
		.append(...headings.map((heading) => element('th', heading)));
	const body = table.createTBody();
	for (const message of messages) {
		const from = message.channel === 'voice' ? 'voice call' : (message.sender ?? '');
		const cells = [message.to, from, message.text, message.segments, describeState(message)];
		const row = body.insertRow();
		row.className = message.state;
		row.append(...cells.map((cell) => element('td', cell)));
	}
	return table;
}

function showPhones(vendors) {
	const tables = Object.entries(vendors)
		.filter(([, vendor]) => vendor.total > 0)
		.map(([provider, vendor]) => messageTable(provider, vendor));
	document.getElementById('phones').replaceChildren(...tables);
	document.getElementById('empty').hidden = tables.length > 0;
}

async function fire(event) {
	try {
		const response = await fetch('/api/fire', { method: 'POST', body: JSON.stringify(event) });
		const { status, attempted, error } = await response.json();
		if (error) return error;
		if (status !== null) return `The receiver answered HTTP ${status}.`;
		if (attempted) return 'The receiver did not answer.';
		return 'Not pushed: this vendor has no callback URL yet.';
	} catch {
		return 'The sandbox is not answering.';
	}
}

function setUpForm(form, providers, toEvent) {
	form.elements.provider.append(
		...providers.map((provider) => new Option(NAMES[provider], provider)),
	);
	form.addEventListener('submit', async (submission) => {
		submission.preventDefault();
		const output = form.querySelector('output');
		output.textContent = 'Sending…';
		output.textContent = await fire(toEvent(Object.fromEntries(new FormData(form))));
	});
}

function setUpForms(vendors) {
	const providers = Object.keys(vendors);
	setUpForm(
		document.getElementById('reply'),
		providers.filter((provider) => vendors[provider].replyKind),
		(fields) => ({ ...fields, kind: vendors[fields.provider].replyKind }),
	);

	const picker = document.getElementById('fire');
	const { provider, kind } = picker.elements;
	const listKinds = () =>
		kind.replaceChildren(...vendors[provider.value].eventKinds.map((name) => new Option(name)));
	setUpForm(picker, providers, (fields) => fields);
	provider.addEventListener('change', listKinds);
	listKinds();
}

async function refresh() {
	const state = await fetch('/api/state')
		.then((response) => response.text())
		.catch(() => null);
	document.getElementById('offline').hidden = state !== null;
	// Redrawing an unchanged table would drop the reader's selection.
	if (state !== null && state !== lastShown) {
		const vendors = JSON.parse(state);
		if (lastShown === null) setUpForms(vendors);
		showPhones(vendors);
		lastShown = state;
	}
	setTimeout(refresh, REFRESH_MS);
}

refresh();
