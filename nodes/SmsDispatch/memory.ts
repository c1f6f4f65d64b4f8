import { LoggedMemory } from '../dispatch/memory/logged';
import { NO_MEMORY } from '../dispatch/memory/none';
import { resultWriter } from '../dispatch/report/results';
import type { Memory } from '../dispatch/types';
import type { AccountProvider, SendOperation } from '../providers/types';
import type { LogRules } from './logSettings';
import type { Run } from './run';

export interface MemoryUse {
	provider: AccountProvider;
	operation: SendOperation;
	/** Null where the log is turned off. */
	rules: LogRules | null;
	secrets: readonly string[];
}

/** Rejects if the log cannot be opened, which is before anything is sent. */
export async function openMemory(run: Run, use: MemoryUse): Promise<Memory> {
	const { provider, operation, rules, secrets } = use;
	if (!run.edition.usesLog) return run.sendOnceMemory();
	if (!rules) return NO_MEMORY;
	const log = await run.openLog(provider);
	return new LoggedMemory({
		sending: log.sending({ ...rules, node: run.nodeKey }),
		sendsCodes: operation.resource === 'verificationCode',
		describe: resultWriter({ provider, secrets }),
		warn: run.table.source.warn,
	});
}
