/** A map that forgets its oldest entries past a fixed size. */
export class BoundedMap<Value> {
	private recent = new Map<string, Value>();

	private older = new Map<string, Value>();

	/** The latest `keep` entries are always there, and never more than twice as many. */
	constructor(private readonly keep: number) {}

	get(key: string): Value | undefined {
		return this.recent.get(key) ?? this.older.get(key);
	}

	set(key: string, value: Value): void {
		if (this.recent.size >= this.keep) [this.older, this.recent] = [this.recent, new Map()];
		this.recent.set(key, value);
	}
}

/** Settles one callback's events: true once their execution is stored, false if it never will be. */
export type Settle = (acknowledged: boolean) => void;

/** The events that this process has acknowledged. */
export class SeenEvents {
	private readonly seen: BoundedMap<true>;

	private readonly underWay = new Map<string, Promise<void>>();

	constructor(keep: number) {
		this.seen = new BoundedMap(keep);
	}

	/** Claims the keys that are new. A key that another callback holds waits for its outcome. */
	async claim(keys: string[]): Promise<{ fresh: Set<string>; settle: Settle }> {
		// All keys are claimed in one step, so two callbacks can never wait for each other.
		for (let held = this.firstHeld(keys); held; held = this.firstHeld(keys)) await held;
		const fresh = new Set(keys.filter((key) => !this.seen.get(key)));
		let wake = (): void => {};
		const outcome = new Promise<void>((resolve) => (wake = resolve));
		for (const key of fresh) this.underWay.set(key, outcome);

		const settle: Settle = (acknowledged) => {
			for (const key of fresh) {
				this.underWay.delete(key);
				if (acknowledged) this.seen.set(key, true);
			}
			wake();
		};
		return { fresh, settle };
	}

	private firstHeld(keys: string[]): Promise<void> | undefined {
		const key = keys.find((candidate) => this.underWay.has(candidate));
		return key === undefined ? undefined : this.underWay.get(key);
	}
}
