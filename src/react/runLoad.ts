import type { AsyncRequest, Task } from '../actions/shapes.js';
import { connect } from '../bindings/connect.js';
import { newestCallFor, sharingInFlight } from '../middleware/sharing.js';
import { findCalls } from '../scheduling/lane.js';
import { isEqualByValue } from './isEqualByValue.js';
import { needsOwnState, trackLoad, type SharedLoad } from './sharedLoads.js';

function isInFlight(load: SharedLoad, { requestId }: Task<unknown>): boolean {
  const { type, key } = load.request.meta.spud;
  const calls = findCalls(connect(load.store, 'useAsyncLoad').groups, type, key);
  return calls.some((call) => call.requestId === requestId && !call.ending);
}

export function runLoad(load: SharedLoad, request: AsyncRequest): Task<unknown> {
  trackLoad(load);
  const task = load.store.dispatch(request as never) as Task<unknown>;
  load.tasks.add(task);
  void task.settled().then(() => load.tasks.delete(task));
  if (load.ownStatus && isInFlight(load, task)) load.ownStatus.include(task.requestId);
  return task;
}

/** Starts a call unless the load has one. With `reuse`, anyone's call for the key will do. */
export function runUnlessLoading(
  load: SharedLoad,
  request: AsyncRequest,
  reuse: boolean | undefined,
): void {
  if ([...load.tasks].some((task) => isInFlight(load, task))) return;
  const runtime = connect(load.store, 'useAsyncLoad');
  const call = reuse ? newestCallFor(runtime, request) : undefined;
  const isShared =
    call && (!needsOwnState(request, load.params) || isEqualByValue(call.input, load.params));
  void runLoad(load, isShared ? sharingInFlight(runtime, request) : request);
}
