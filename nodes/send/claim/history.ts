import { DAY_MS, HOUR_MS } from '../../core/durations';
import { countsSince, pastMessages, recentMessages, unsentMessages } from '../../store/history';
import type { PastMessage } from '../../store/history';
import type { Transaction } from '../../store/log';
import { optedOutAmong } from '../../store/optOuts';
import { findRuns } from '../../store/runs';
import type { RunRow } from '../../store/schema/tables';
import { saveSegmentCeiling, segmentCeiling, usage } from '../../store/usage';
import type { SendRun } from './newMessage';

/** What the log knows that bears on some new messages. Each decision adds to it. */
export class History {
	readonly optedOut = new Set<string>();

	readonly runs = new Map<string, RunRow>();

	/** An upper bound on the account's segments in 24 hours. Without a limit, only this claim's. */
	segments = 0;

	/** When the oldest of those segments stops counting. */
	segmentsFreeAtMs = 0;

	/** Through this account in the last hour, if the run has a limit on them. */
	codes = 0;

	private readonly ids = new Set<string>();

	private readonly byPerson = new Map<string, PastMessage[]>();

	constructor(
		readonly tx: Transaction,
		readonly run: SendRun,
	) {}

	of(person: string): readonly PastMessage[] {
		return this.byPerson.get(person) ?? [];
	}

	add(message: PastMessage): void {
		if (this.ids.has(message.id)) return;
		this.ids.add(message.id);
		const others = this.byPerson.get(message.person);
		if (others) others.push(message);
		else this.byPerson.set(message.person, [message]);
	}

	/** `wanted` is the most segments that are about to be judged. */
	async loadUsage(wanted: number): Promise<void> {
		const { tx, run } = this;
		if (run.maxCodesPerHour !== null) this.codes = (await usage(tx, 'codes', HOUR_MS)).total;
		if (run.maxSegmentsPerDay === null) return;
		// Summing a day's messages is slow, and needed only near the limit.
		this.segments = (await segmentCeiling(tx)) ?? Infinity;
		if (this.segments + wanted <= run.maxSegmentsPerDay) return;
		const { total, sinceMs } = await usage(tx, 'segments', DAY_MS);
		[this.segments, this.segmentsFreeAtMs] = [total, sinceMs + DAY_MS];
	}

	/** Call it in the write that lets the messages go. */
	saveUsage(): Promise<void> {
		const { tx, run, segments } = this;
		return saveSegmentCeiling(tx, run.maxSegmentsPerDay === null ? { plus: segments } : segments);
	}

	/** `earlierIds` are the messages that the rows came from. */
	async load(messages: PastMessage[], earlierIds: string[]): Promise<void> {
		const { tx, run } = this;
		const people = messages.map(({ person }) => person);
		if (!run.ignoreOptOuts)
			for (const person of await optedOutAmong(tx, people)) this.optedOut.add(person);

		const earlier = await pastMessages(tx, 'id', earlierIds);
		const related = [...messages, ...earlier];
		const chains = earlier.map(({ id, chain }) => chain ?? id);
		const firstTries = earlier.flatMap(({ chain }) => chain ?? []);
		const keys = related.flatMap(({ once_key }) => once_key ?? []);
		const recent = await this.recent(people, related);
		const unsent = await unsentMessages(tx, people);
		const found = [
			earlier,
			await pastMessages(tx, 'id', firstTries),
			await pastMessages(tx, 'chain', chains),
			await pastMessages(tx, 'once_key', keys),
			unsent,
			recent,
		];
		for (const message of found.flat()) this.add(message);
		for (const row of await findRuns(tx, [
			...new Set([...recent, ...unsent].map((one) => one.run)),
		]))
			this.runs.set(row.id, row);
	}

	/** For the repeat window and the limits on one number. */
	private async recent(people: string[], related: PastMessage[]): Promise<PastMessage[]> {
		const { repeatWindowMs, maxPerNumberPerDay, maxCodesPerHour } = this.run;
		if (repeatWindowMs === 0 && maxPerNumberPerDay === null && maxCodesPerHour === null) return [];
		// The window counts from the end of a message's run, which can be hours after the message.
		const spanMs = (repeatWindowMs ?? DAY_MS) + DAY_MS;
		const sinceMs = Math.max(0, Math.floor(this.tx.nowMs - spanMs));
		const wordings = related.flatMap(({ wording_key, first_wording_key }) =>
			[wording_key, first_wording_key].filter((key) => key !== null),
		);
		return [
			...(await recentMessages(this.tx, people, { sinceMs, wordings })),
			...(await recentMessages(this.tx, await this.nearLimit(people, sinceMs), { sinceMs })),
		];
	}

	/** Those who may reach the limit on one number. Only their other texts need to be read. */
	private async nearLimit(people: string[], sinceMs: number): Promise<string[]> {
		const limit = this.run.maxPerNumberPerDay;
		if (limit === null) return [];
		const counts = await countsSince(this.tx, people, sinceMs);
		for (const person of people) counts.set(person, (counts.get(person) ?? 0) + 1);
		return people.filter((person) => Number(counts.get(person)) + this.of(person).length > limit);
	}
}
