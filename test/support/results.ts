import type { SendResult } from '../../nodes/sms/result';

export type Result = SendResult & Record<string, unknown>;

export function verdicts(results: Result[]) {
	return results.map(({ status, reason }) => (reason ? `${status} ${reason}` : status));
}
