import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

setFlagsFromString('--expose-gc');
const gc = runInNewContext('gc');

/** A `WeakRef` keeps its target until the current task ends, so this waits for the next one. */
export async function collectGarbage() {
  await sleep(10);
  gc();
}
