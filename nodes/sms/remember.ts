/** Runs `work` once for each key. A promise is kept too, so a lookup that failed is not repeated. */
export function remember<K, V>(work: (key: K) => V): (key: K) => V {
	const known = new Map<K, V>();
	return (key) => {
		const value = known.get(key);
		if (value !== undefined || known.has(key)) return value as V;
		const fresh = work(key);
		known.set(key, fresh);
		return fresh;
	};
}
