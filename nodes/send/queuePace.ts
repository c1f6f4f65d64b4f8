import { counted } from '../core/fault';
import type { SendOperation } from '../providers/common/contract';
import type { Pacing } from './types';

/** Slows a run whose last messages would expire in the provider's queue. The user's own rate wins. */
export function pacingFor(
	pacing: Pacing,
	{ queue }: SendOperation,
	messages: number,
	warn: (message: string) => void,
): Pacing {
	if (!queue || messages <= queue.size || pacing.requestsPerSecond > 0) return pacing;
	warn(
		`This list goes at ${counted(queue.perSecond, 'message')} a second, so that none expires in the provider's queue. If your account sends faster, set 'Requests per Second' to its rate.`,
	);
	return { ...pacing, requestsPerSecond: queue.perSecond };
}
