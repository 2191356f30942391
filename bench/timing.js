// What the topics share: the engines' names, and how a figure is taken.
export const BROWSERS = ['chromium', 'firefox'];
export const EVERYWHERE = ['node', 'bun', ...BROWSERS];

const ROUNDS = 12;
const ROUND_MS = 60;

/** A side effect that costs nothing, so that a call's figure is overhead alone. */
export const echo = async (params) => params;

export const median = (values) => values.toSorted((one, other) => one - other)[values.length >> 1];

/** Microseconds for each of the `count` operations that `batch` does: the fastest of some rounds. */
export async function time(count, batch) {
  const rounds = [];
  while (rounds.length < ROUNDS) {
    const start = performance.now();
    let done = 0;
    for (; performance.now() - start < ROUND_MS; done += count) await batch();
    rounds.push(((performance.now() - start) * 1000) / done);
  }
  return Math.min(...rounds);
}

/** Microseconds for one awaited call. Fails unless the store shows that the calls ended in `status`. */
export async function timeCalls({ store, call }, status = 'success') {
  let id = 0;
  const cost = await time(500, async () => {
    for (let left = 500; left; left--) await call(id++);
  });
  if (JSON.stringify(store.getState()).includes(`"status":"${status}"`)) return cost;
  throw new Error(`The calls did not end in ${status}`);
}

/** Bytes in use after garbage collection. Node only. */
export function heapUsed() {
  globalThis.gc();
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}
