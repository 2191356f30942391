import { LINK, type RequestLink } from '../actions/link.js';
import type { SpudAction, SpudMeta } from '../actions/shapes.js';
import { spudOf } from '../actions/spudOf.js';
import { findCalls } from '../scheduling/lane.js';
import { cancelCalls } from './cancelCall.js';
import { handleRequest } from './handleRequest.js';
import type { Runtime } from './records.js';

/** A link that is not a request: the middleware calls it, and `dispatch` returns its result. */
type RuntimeLink = (runtime: Runtime) => unknown;

type MaybeLinked = { [LINK]?: RequestLink | RuntimeLink };

function obey(runtime: Runtime, { phase, type, key }: SpudMeta): void {
  if (phase === 'cancel') cancelCalls(findCalls(runtime.groups, type, key), 'cancelled');
  if (phase === 'cancelAll') cancelCalls(findCalls(runtime.groups), 'cancelled');
  if (phase === 'clearAll') {
    // A call that a subscriber started now would outlive the clearing, and refill the state.
    runtime.clearing++;
    const calls = findCalls(runtime.groups);
    for (const call of calls) call.isCleared = !call.hasCleared;
    cancelCalls(calls, 'cleared');
    runtime.clearing--;
  }
}

/** Runs requests, obeys commands, and passes on the rest. */
export function handleAction(
  runtime: Runtime,
  action: unknown,
  next: (action: unknown) => unknown,
): unknown {
  const link = (action as MaybeLinked | null | undefined)?.[LINK];
  if (typeof link === 'function') return link(runtime);
  if (link) return handleRequest(runtime, action as SpudAction, link);

  // A call's own events are most of what passes here, and none is a command.
  const isEvent = (action as Partial<SpudAction> | null | undefined)?.meta?.spud?.requestId;
  const spud = !isEvent && spudOf(action);
  if (spud) {
    // A request that went through JSON has no link. It runs nothing, and reducers never see it.
    if (spud.phase === 'request' || spud.phase === 'cycle') return action;
    obey(runtime, spud);
  }
  return runtime.hub ? runtime.hub.forward(action, next) : next(action);
}
