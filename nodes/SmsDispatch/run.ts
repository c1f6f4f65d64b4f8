import type { Clock } from '../dispatch/clock';
import type { Connection } from '../dispatch/connection/connection';
import type { Memory } from '../dispatch/types';
import type { AccountProvider } from '../providers/types';
import type { Table } from './read/table';
import type { ConnectionSettings } from './sendSettings';

/** What one run of the node is given. Nothing below `execute` reaches into n8n by itself. */
export interface Run {
	readonly table: Table;
	readonly clock: Clock;
	connect(provider: AccountProvider, settings?: ConnectionSettings): Promise<Connection>;
	memory(): Memory;
}
