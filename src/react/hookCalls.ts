// Dispatching a request on behalf of a component.
import type { AsyncRequest, Task } from '../actions/shapes.js';
import type { Dispatcher } from '../bindings/connect.js';
import { isTask } from '../bindings/listen.js';
import { mistake } from '../checks/check.js';
import { trackRequest, type Runtime, type SentRequest } from '../middleware/sentRequests.js';

export function send(store: Dispatcher, runtime: Runtime, request: AsyncRequest): SentRequest {
  return trackRequest(runtime, request, () => {
    const task = store.dispatch(request as never);
    if (isTask(task)) return task as Task<unknown>;
    const fix = 'Let each middleware before spudMiddleware return what next(action) returns';
    throw mistake(`what dispatch returns for ${request.meta.spud.type}`, 'a task', task, fix);
  });
}
