import { APPROVED_SENDERS } from './admission';
import { encodingOfType } from './content';
import { List } from './envelope';
import type { Outcome } from './envelope';
import type { Call } from './routes';
import type { SmsOnlineGh } from './simulator';

const PESEWAS_PER_SEGMENT = 3;
const GHANA = { countryName: 'Ghana', countryCode: 'gh', dialCode: 233 };
const TYPE_LABELS = ['GSM_DEFAULT', 'UNICODE', 'FLASH_GSM_DEFAULT', 'FLASH_UNICODE'];

const SETTINGS = {
	user: {
		timeZone: 'Africa/Accra',
		messageType: 0,
		defDestination: { ...GHANA, minNumLen: 9, maxNumLen: 9 },
		routeFilters: new List('filter', [
			{
				...GHANA,
				networksFilter: null,
				areaCodesFilter: null,
				usesAreaCodes: false,
				cnum_minlen: 9,
				cnum_maxlen: 9,
				registerSender: true,
				numericSenderAllowed: false,
			},
		]),
		messageSenders: {
			sms: new List(
				'sender',
				APPROVED_SENDERS.map((name) => ({
					name,
					caseSensitive: true,
					countryCodes: new List('code', [GHANA.countryCode]),
				})),
			),
			voice: new List('sender', []),
		},
	},
	general: {
		messageTypes: new List(
			'type',
			TYPE_LABELS.map((label, id) =>
				encodingOfType(id) === 'gsm'
					? { id, label, singleLen: 160, concatLen: 153, charLen: 1 }
					: { id, label, singleLen: 70, concatLen: 67, charLen: 1 },
			),
		),
		timeZones: { region: { city: 'Accra' } },
	},
};

export const SETTINGS_SUFFIX = '   ls';

export function balance({ balance: segments, balanceModel: model }: SmsOnlineGh): Outcome {
	if (model === 'quantity')
		return { data: { balance: segments, model, currencyName: null, currencyCode: null } };
	const cedis = (segments * PESEWAS_PER_SEGMENT) / 100;
	return { data: { balance: cedis, model, currencyName: 'Ghana Cedi', currencyCode: 'GHS' } };
}

export function auth(_vendor: SmsOnlineGh, { request }: Call): Outcome {
	const wantsSettings = request.headers.authorization?.endsWith(SETTINGS_SUFFIX);
	return { data: wantsSettings ? { settings: SETTINGS } : null };
}
