/* global document, fetch, setTimeout, FormData, Option, VENDORS, eventName */
'use strict';

const REFRESH_MS = 1000;
const OFFERED_MESSAGES = 20;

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
	table.createCaption().textContent = `${VENDORS[provider].name} (${count})`;
	const headings = ['Time', 'Phone', 'From', 'Message', 'Segments', 'State'];
	table
		.createTHead()
		.insertRow()
		.append(...headings.map((heading) => element('th', heading)));
	const body = table.createTBody();
	for (const message of messages) {
		const from = message.channel === 'voice' ? 'voice call' : (message.sender ?? '');
		const time = new Date(message.takenAt).toLocaleTimeString();
		const cells = [time, message.to, from, message.text, message.segments, describeState(message)];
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

async function post(path, fields) {
	try {
		const response = await fetch(`/api/${path}`, { method: 'POST', body: JSON.stringify(fields) });
		const { ok, text, error } = await response.json();
		return { ok, text: text ?? error };
	} catch {
		return { ok: false, text: 'The sandbox is not answering.' };
	}
}

function addVendor(provider, { eventKinds, replyKind }) {
	const section = document.getElementById('vendor').content.firstElementChild.cloneNode(true);
	const output = section.querySelector('output');
	const onSubmit = (selector, path, toFields) =>
		section.querySelector(selector).addEventListener('submit', async (submission) => {
			submission.preventDefault();
			const fields = Object.fromEntries(new FormData(submission.target, submission.submitter));
			output.textContent = 'Sending…';
			const { ok, text } = await post(path, { provider, ...toFields(fields) });
			output.className = ok ? '' : 'failed';
			output.textContent = text;
		});
	section.id = provider;
	section.querySelector('h3').textContent = VENDORS[provider].name;
	section.querySelector('.note').textContent = VENDORS[provider].note ?? '';
	section.querySelector('.reply').hidden = replyKind === null;
	section
		.querySelector('[name=kind]')
		.append(...eventKinds.map((kind) => new Option(eventName(kind), kind)));
	onSubmit('.callback', 'callback', (fields) => ({ url: 'remove' in fields ? '' : fields.url }));
	onSubmit('.reply', 'fire', (fields) => ({ ...fields, kind: replyKind }));
	onSubmit('.fire', 'fire', (fields) => ({
		...fields,
		to: section.querySelector('[name=messageId]').selectedOptions[0].dataset.to,
	}));
	document.getElementById('vendors').append(section);
	return section;
}

function showVendor(provider, vendor) {
	const section = document.getElementById(provider) ?? addVendor(provider, vendor);
	const url = section.querySelector('[name=url]');
	// Only a change at the vendor replaces what the user is typing.
	if (url.defaultValue !== (vendor.callbackUrl ?? '')) {
		url.defaultValue = vendor.callbackUrl ?? '';
		url.form.reset();
	}
	const about = section.querySelector('[name=messageId]');
	const options = vendor.messages.slice(0, OFFERED_MESSAGES).map(({ id, to, text }) => {
		const option = new Option(`${to}: ${text.slice(0, 40)}`, id, false, id === about.value);
		option.dataset.to = to;
		return option;
	});
	about.replaceChildren(new Option('A made-up message', ''), ...options);
}

async function refresh() {
	const state = await fetch('/api/state')
		.then((response) => response.text())
		.catch(() => null);
	document.getElementById('offline').hidden = state !== null;
	// Redrawing an unchanged table would drop the reader's selection.
	if (state !== null && state !== lastShown) {
		const vendors = JSON.parse(state);
		for (const [provider, vendor] of Object.entries(vendors)) showVendor(provider, vendor);
		showPhones(vendors);
		lastShown = state;
	}
	setTimeout(refresh, REFRESH_MS);
}

refresh();
