import { LINK, OWNER } from '../../actions/link.js';
import type { SpudAction, Task } from '../../actions/shapes.js';
import type { ContextDispatch, SideEffectContext } from '../../actions/sideEffect.js';
import { createCaller } from '../../middleware/caller.js';
import { withdraw } from '../../middleware/cancelCall.js';
import type { Runtime, SentLink } from '../../middleware/records.js';
import { withLink } from '../../middleware/withLink.js';
import type { Family } from '../../supervision/family.js';

type Dispatch = (action: unknown) => unknown;

type Linked = SpudAction & { [LINK]?: SentLink | ((runtime: Runtime) => unknown) };

function cancelledTask(
  { meta }: SpudAction,
  link: SentLink,
  requestId: string,
  reason: string,
): Task<unknown> {
  const { task } = createCaller(meta.spud, link, withdraw);
  task.requestId = requestId;
  task.cancel(reason);
  return task;
}

/** A workflow's `dispatch`: requests become its children, and nothing passes once it is over. */
export function createChildDispatch(family: Family, context: SideEffectContext): ContextDispatch {
  const { attempt } = family;
  const { requestId } = context;
  const send = context.dispatch as Dispatch;
  let refusals = 0;

  function refuse(action: Linked, link: Linked[typeof LINK], reason: string): unknown {
    // A log-out may go on after the `clearAll` that it dispatched.
    if (reason === 'cleared' && attempt?.call.hasCleared) return send(action);
    if (typeof link !== 'object') return typeof action === 'function' ? undefined : action;
    const why = attempt?.call.isCleared ? 'cleared' : reason;
    return cancelledTask(action, link, `${requestId}-refused-${++refusals}`, why);
  }

  function dispatch(given: unknown): unknown {
    const action = given as Linked;
    const link = (given as Linked | null | undefined)?.[LINK];
    if (family.reason !== undefined) return refuse(action, link, family.reason);
    if (!link || !attempt) return send(action);
    // What an async validator dispatches later is the workflow's too.
    if (typeof link === 'function') {
      return send({
        ...action,
        [LINK]: (runtime: Runtime) => link({ ...runtime, dispatch } as Runtime),
      });
    }
    const child = withLink(action, { parent: family });
    child.meta = { ...action.meta };
    child.meta.spud = Object.assign({ parentId: requestId }, action.meta.spud);
    return send(child);
  }
  dispatch[OWNER] = attempt;

  return dispatch as ContextDispatch;
}
