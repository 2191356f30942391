import { setTimeout as sleep } from 'node:timers/promises';

/** Waits until `read` gives this value. After a minute, it fails with the difference. */
export async function until(read, expected) {
  for (const deadline = Date.now() + 60_000; ; await sleep(20)) {
    const value = await read();
    try {
      return expect(value).toEqual(expected);
    } catch (difference) {
      if (Date.now() > deadline) throw difference;
    }
  }
}
