// Starting and cancelling calls on behalf of a component, and calling it back.
import type { AsyncRequest, Task } from '../actions/shapes.js';
import type { Dispatcher } from '../bindings/connect.js';
import { isTask } from '../bindings/listen.js';
import { mistake } from '../checks/check.js';
import { cancelCalls } from '../middleware/ending.js';
import type { Call, Runtime } from '../middleware/runtime.js';

/** A request that a hook has dispatched. */
export interface SentRequest {
  task: Task<unknown>;
  /** The call that it started or joined. There is none if it was refused, or ended at once. */
  call: Call | undefined;
}

export function send(store: Dispatcher, runtime: Runtime, request: AsyncRequest): SentRequest {
  const task = store.dispatch(request as never) as Task<unknown>;
  const { type, key } = request.meta.spud;
  if (!isTask(task)) {
    const fix = 'Let each middleware before spudMiddleware return what next(action) returns';
    throw mistake(`what dispatch returns for ${type}`, 'a task', task, fix);
  }
  // From the newest, which it nearly always is.
  let node = runtime.groups.get(type)?.lanes.get(key)?.calls.previous;
  while (node?.item && node.item.requestId !== task.requestId) node = node.previous;
  return { task, call: node?.item };
}

export const isInFlight = ({ call }: SentRequest): boolean => !!call && !call.ending;

/**
 * Cancels tasks as `cancelAll` does. One at a time, each would free a place and begin the next.
 * A call that someone else has joined goes on for them.
 */
export function cancelTogether(requests: SentRequest[]): void {
  const tasks = new Set<unknown>(requests.map(({ task }) => task));
  const calls = new Set(requests.flatMap(({ call }) => call ?? []));
  const isOursAlone = ({ callers }: Call): boolean =>
    [...callers].every(({ task, ending }) => ending || tasks.has(task));
  cancelCalls(
    [...calls].filter((call) => !call.ending && isOursAlone(call)),
    'cancelled',
  );
  // Newest first, in case a middleware has wrapped the tasks, so that none was recognised above.
  for (const { task } of [...requests].reverse()) task.cancel();
}
