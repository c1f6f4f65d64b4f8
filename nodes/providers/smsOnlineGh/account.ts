// https://dev.smsonlinegh.com/docs/v5/http/rest/getting_started/request_basics.html
import { fieldsOf, numberOf, textOf } from '../../sms/data';
import { BLANK_SIGNATURE } from '../common/operations';
import type { Balance, SenderSignature } from '../common/operations';
import { unreadableReply } from '../common/replies';
import type { Api } from '../types';
import { authorization, call, entriesOf, JSON_TYPE } from './api';
import { VENDOR } from './codes';

export async function readBalance(api: Api): Promise<Balance> {
	const data = await call(api, 'account/balance', {
		headers: { Accept: JSON_TYPE },
		onlyReads: true,
	});
	const amount = numberOf(data.balance);
	if (amount === null) throw unreadableReply(VENDOR);
	return {
		amount,
		unit: data.model === 'currency' ? textOf(data.currencyCode) : 'credits',
		raw: data,
	};
}

export async function listSenders(api: Api): Promise<SenderSignature[]> {
	// Three spaces and "ls" after the key ask for the account's settings.
	const data = await call(api, 'auth', {
		headers: { Authorization: `${authorization(api.credentials)}   ls` },
		onlyReads: true,
	});
	const senders = fieldsOf(fieldsOf(fieldsOf(data.settings).user).messageSenders);
	return entriesOf(senders.sms, 'sender').map((sender) => {
		const name = textOf(fieldsOf(sender).name);
		return { ...BLANK_SIGNATURE, signatureId: name, name, reviewStatus: 'approved', raw: sender };
	});
}
