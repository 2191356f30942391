import { mistake } from '../checks/check.js';
import { findCalls } from '../middleware/lanes.js';
import type { Runtime } from '../middleware/runtime.js';
import { connect, type Dispatcher } from './connect.js';

/**
 * How many promise callbacks may lie between a call's end and its follow-up. A timer would allow
 * any number, but would hang under the fake timers of users' tests.
 */
const FOLLOW_UP_TURNS = 100;

async function waitForAllCalls(runtime: Runtime): Promise<void> {
  for (;;) {
    for (let turn = 0; turn < FOLLOW_UP_TURNS; turn++) await Promise.resolve();
    const callers = findCalls(runtime.groups).flatMap((call) => [...call.callers]);
    if (!callers.length) return;
    await Promise.all(callers.map((caller) => caller.task.settled()));
  }
}

/**
 * Resolves when no call is in flight, follow-up calls included.
 *
 * @example
 * store.dispatch(fetchUser(7));
 * await whenIdle(store);
 */
export function whenIdle(store: Dispatcher): Promise<void> {
  const runtime = connect(store, 'whenIdle');
  const isContext = 'requestId' in store;
  if (isContext) {
    const fix = "A side effect's context would wait for its own call";
    throw mistake('the argument of whenIdle', 'a store', store, fix);
  }
  return waitForAllCalls(runtime);
}
