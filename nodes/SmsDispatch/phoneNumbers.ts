import { eachIndex } from '../dispatch/clock';
import { doneQuery, failedQuery } from '../dispatch/query';
import { counted } from '../dispatch/results';
import type { InputRow, InputRows } from '../dispatch/types';
import type { Fields } from '../sms/data';
import { attempt, Fault } from '../sms/fault';
import { missingNumber, readCell } from '../sms/phone/cell';
import { extractNumbers } from '../sms/phone/extract';
import { checkNumber } from '../sms/phone/number';
import type { OperationResult } from '../sms/result';
import type { Line } from './report';

const NO_NUMBER = { valid: false, to: null, country: null, lineType: null };

function answer(fault: Fault | null, detail: string, fields: Fields): OperationResult {
	return doneQuery({ reason: fault?.reason, detail: fault?.message ?? detail, ...fields }, null);
}

/** A bad number is the answer to the question, not a failure of the row. */
function check(row: InputRow): OperationResult[] {
	const rules = row.numberRules();
	const readings = readCell(row.cell('to'), rules);
	return (readings.length > 0 ? readings : [missingNumber()]).map((reading) => {
		if (reading instanceof Fault) return answer(reading, '', NO_NUMBER);
		const fault = checkNumber(reading, rules);
		return answer(fault, 'This number passes the checks of a send.', {
			valid: fault === null,
			...reading,
		});
	});
}

function extract(row: InputRow): OperationResult[] {
	const rules = row.numberRules();
	const numbers = extractNumbers(row.prose('text'), rules)
		.filter((number) => checkNumber(number, rules)?.reason !== 'country_not_allowed')
		.map(({ to }) => to);
	return [answer(null, `The text holds ${counted(numbers.length, 'phone number')}.`, { numbers })];
}

export async function runPhoneOperation(operation: string, rows: InputRows): Promise<Line[]> {
	const [read, blank] = operation === 'extract' ? [extract, { numbers: [] }] : [check, NO_NUMBER];
	const lines: Line[] = [];
	await eachIndex(rows.length, (rowIndex) => {
		const results = attempt(() => read(rows.at(rowIndex)));
		if (results instanceof Fault)
			lines.push({ rowIndex, result: failedQuery(results, null, blank), fault: results });
		else for (const result of results) lines.push({ rowIndex, result, fault: null });
	});
	return lines;
}
