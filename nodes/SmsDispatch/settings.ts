import type { ConnectionOptions } from '../dispatch/connection';
import type { SendSettings } from '../dispatch/types';
import type { SendOperation } from '../providers/types';
import { isBlank, listOf, numberOf } from '../sms/data';
import { Fault, quoted } from '../sms/fault';
import { readCountry } from '../sms/phone/countries';
import type { NumberRules } from '../sms/phone/number';
import { valueText } from '../sms/text/values';
import { readZone } from '../sms/time/dates';
import { readQuietHours } from '../sms/time/quietHours';
import type { QuietHours } from '../sms/time/quietHours';
import { isLone } from './parameter';
import type { Parameter } from './parameter';

export const DEFAULT_MAX_SEGMENTS = 10;
export const MAX_CONCURRENCY = 50;
/** The longest delay that a timer can hold. */
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

export type NumberSettings = Omit<NumberRules, 'defaultCountry'>;

/** An unclear value is refused, since reading a dry run as "off" would send. */
export function readFlag(parameter: Parameter, rowIndex = 0): boolean {
	if (!parameter.isSet) return false;
	const value = parameter.value(rowIndex);
	const text = String(value).trim().toLowerCase();
	if (['true', 'yes', '1'].includes(text)) return true;
	if (['false', 'no', '0'].includes(text)) return false;
	throw new Fault(
		'invalid_setting',
		`The expression of an on/off option gave ${quoted(String(value))}. Make it give true or false.`,
	);
}

/** One blank entry is how n8n gives an empty table; more than one is a misspelt column. */
function isNothing(value: unknown): boolean {
	if (Array.isArray(value)) return value.length > 1 && value.every(isNothing);
	return (
		value === undefined ||
		value === null ||
		(typeof value === 'string' && /^\s*[,;][\s,;]*$/.test(value))
	);
}

/** Reads the options that hold for the whole run, once, with the first row. */
export class RunOptions {
	constructor(
		private readonly parameter: (path: string) => Parameter,
		private readonly workflowZone: string,
	) {}

	flag(name: string): boolean {
		return readFlag(this.option(name));
	}

	numbers(): NumberSettings {
		const countries = listOf(this.guard('allowedCountries', 'Allowed Countries'))
			.flatMap((entry) => valueText(entry, "'Allowed Countries'").split(/[\s,;]+/))
			.filter(Boolean);
		return {
			allowedCountries: new Set(
				countries.map((country) => readCountry(country, 'Allowed Countries')),
			),
			lenient: this.flag('lenientNumbers'),
		};
	}

	connection(): Pick<ConnectionOptions, 'timeoutMs' | 'requestsPerSecond'> {
		return {
			timeoutMs: this.count('timeout', 'Timeout', MAX_TIMEOUT_MS) ?? undefined,
			requestsPerSecond: this.number('requestsPerSecond', 'Requests per Second', 0) ?? undefined,
		};
	}

	send({ batchSize, concurrency }: SendOperation): SendSettings {
		return {
			dryRun: this.flag('dryRun'),
			replaceLookalikes: this.flag('replaceLookalikes'),
			maxSegments:
				this.number('maxSegments', 'Max Segments per Message', 1) ?? DEFAULT_MAX_SEGMENTS,
			maxTotalSegments: this.number('maxTotalSegments', 'Max Total Segments', 0),
			stopOnInvalid: this.flag('stopOnInvalid'),
			allowDuplicates: this.flag('allowDuplicates'),
			doNotSendTo: this.optOuts(),
			quietHours: this.quietHours(),
			batchSize: this.count('batchSize', 'Batch Size', batchSize.max) ?? batchSize.initial,
			concurrency: this.count('concurrency', 'Concurrency', MAX_CONCURRENCY) ?? concurrency,
		};
	}

	private option(name: string): Parameter {
		const parameter = this.parameter(`options.${name}`);
		if (!parameter.variesByRow()) return parameter;
		throw new Fault(
			'run_stopped',
			`Nothing was sent, because an option that holds for the whole run is set to ${quoted(String(parameter.raw).slice(1))}, which differs from row to row. Give it one value.`,
		);
	}

	/** n8n would give a dragged column's first cell only, and everyone below it would be texted. */
	private optOuts(): unknown {
		const cells = this.parameter('options.doNotSendTo').draggedCells();
		const filled = [...new Set(cells)].filter((cell) => !isNothing(cell));
		return filled.length > 0
			? [...new Set(filled.flat())]
			: this.guard('doNotSendTo', 'Do Not Send To');
	}

	/** A guard whose expression yields nothing would be off without anyone knowing. */
	private guard(name: string, label: string): unknown {
		const parameter = this.option(name);
		if (!parameter.isSet) return null;
		const slotted = parameter.codeSlots();
		if (!slotted) return parameter.raw;
		// Each piece is looked at, since n8n joins a missing one into text as a gap.
		const pieces = slotted.slots.map(({ code }) => parameter.evaluate(code, 0));
		if (!pieces.some(isNothing)) return isLone(slotted) ? pieces[0] : parameter.value(0);
		throw new Fault(
			'run_stopped',
			`Nothing was sent, because the expression in '${label}' gave no value. Check the names in it.`,
		);
	}

	private number(name: string, label: string, min: number): number | null {
		const value = this.guard(name, label);
		if (value === null) return null;
		const number = numberOf(value);
		if (number !== null && number >= min) return number;
		throw new Fault(
			'invalid_setting',
			`'${label}' must be a number of at least ${min}. Correct it, or remove the option.`,
		);
	}

	private count(name: string, label: string, max: number): number | null {
		const number = this.number(name, label, 1);
		return number === null ? null : Math.min(Math.floor(number), max);
	}

	private quietHours(): QuietHours | null {
		const [hours, zone] = [
			this.guard('quietHours', 'Quiet Hours'),
			this.guard('quietHoursZone', 'Quiet Hours Time Zone'),
		];
		if (isBlank(hours)) return null;
		return readQuietHours(
			String(hours),
			isBlank(zone) ? this.workflowZone : readZone(String(zone).trim(), 'Quiet Hours Time Zone'),
		);
	}
}
