import type { Clock } from '../../core/clock';
import type { Connection } from '../../providers/http/connection';
import type { KeyStore } from '../../send/claim/importKeys';
import type { Log } from '../../store/log';
import type { AccountProvider } from '../../providers/common/contract';
import type { Table } from '../../editor/read/table';
import type { ConnectionSettings } from '../../editor/send/settings';

export interface InputFile {
	/** As a message calls it. */
	readonly name: string;
	readonly bytes: Buffer;
}

/** What one run of the node is given. Nothing below `execute` reaches into n8n by itself. */
export interface Run {
	/** Names this node of this workflow. */
	readonly nodeKey: string;
	/** Whether a person started the execution, or is retrying it. */
	readonly byHand: boolean;
	readonly isAgentTool: boolean;
	readonly table: Table;
	readonly clock: Clock;
	/** Whether a run that did nothing fails the node, instead of giving its rows. */
	readonly failsNode: boolean;
	/** Whether the node's setting Always Output Data is on. */
	readonly alwaysOutputs: boolean;
	file(rowIndex: number, property: string): Promise<InputFile>;
	connect(provider: AccountProvider, settings?: ConnectionSettings): Promise<Connection>;
	/** The log as this node's credential sees it. */
	openLog(provider: AccountProvider): Promise<Log>;
	/** A question's id, and where a request resumes this execution once that has its reply. */
	newQuestion(): { id: string; resumeUrl: string };
	/** Where the node has send-once keys outside the log. */
	readonly keyStore: KeyStore | null;
}
