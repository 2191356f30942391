// A workflow's children: how it gets them, and how they end with it.
import { LINK, OWNER } from '../actions/link.js';
import type { SpudAction } from '../actions/shapes.js';
import type { ContextDispatch, SideEffectContext } from '../actions/sideEffect.js';
import { createAbortError } from '../errors/interruptions.js';
import { isLockedOut, isSpinning, withLink } from '../middleware/attempt.js';
import { cancellationOf, finishCall, withdraw } from '../middleware/ending.js';
import { STORE_ERROR } from '../middleware/events.js';
import { createCaller } from '../middleware/request.js';
import type {
  Attempt,
  Call,
  Caller,
  Family,
  Rejection,
  Runtime,
  SentLink,
} from '../middleware/runtime.js';
import { detachWrites } from './leftWrites.js';
import { addWait, removeWaits } from './waits.js';

/** The reason of a child whose parent ended without being cancelled. */
export const PARENT_ENDED = 'parentEnded';

/** Whether nobody asked for a workflow to stop. */
const isAccidental = (reason: string): boolean =>
  [PARENT_ENDED, 'superseded', 'skipped', STORE_ERROR].includes(reason);

/** A family that is over has the reason with which its children are cancelled. */
export const isOver = (family: Family): family is Family & { reason: string } =>
  family.reason !== undefined;

export const familiesOf = (attempt: Attempt | undefined): Family[] => attempt?.families ?? [];

export function createFamily(attempt: Attempt | undefined): Family {
  const family: Family = {
    type: attempt?.call.definition.type ?? 'workflow',
    attempt,
    children: new Set(),
  };
  if (attempt) (attempt.families ??= []).push(family);
  return family;
}

export function adopt({ attempt, children }: Family, caller: Caller): void {
  function release(): void {
    children.delete(caller);
    removeWaits(caller);
  }

  children.add(caller);
  if (attempt) addWait(attempt, caller);
  // This is the task's first callback, so it runs before the workflow sees the error.
  caller.task.then(release, (error: unknown) => {
    release();
    if (attempt) recordRejection(attempt, error, caller.ending as Rejection);
  });
}

type Dispatch = (action: unknown) => unknown;

type Linked = SpudAction & { [LINK]?: SentLink | ((runtime: Runtime) => unknown) };

/** A workflow's `dispatch`: requests become its children, and nothing passes once it is over. */
export function createChildDispatch(family: Family, context: SideEffectContext): ContextDispatch {
  const { attempt } = family;
  const { requestId } = context;
  const send = context.dispatch as Dispatch;
  let refusedCount = 0;

  function refuse(action: Linked, link: Linked[typeof LINK], reason: string): unknown {
    // Only a log-out goes on after `clearAll`.
    const hasDispatchedClearAll = attempt?.clearsAllowed === Infinity;
    if (reason === 'cleared' && hasDispatchedClearAll) return send(action);
    const isRequest = typeof link === 'object';
    if (!isRequest) return typeof action === 'function' ? undefined : action;
    const { task } = createCaller(action.meta.spud.type, {});
    task.requestId = `${requestId}-refused-${++refusedCount}`;
    // A workflow that spins gets a task that never settles, which stops its loop.
    if (!isSpinning(family)) task.cancel(attempt && isLockedOut(attempt) ? 'cleared' : reason);
    return task;
  }

  function dispatch(given: unknown): unknown {
    const action = given as Linked;
    const link = (given as Linked | null | undefined)?.[LINK];
    if (isOver(family)) return refuse(action, link, family.reason);
    if (!link || !attempt) return send(action);
    // `withValidation` dispatches its action later, and must use this `dispatch` for that too.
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

/**
 * Marks every descendant as cancelled, and dispatches nothing yet. Marking all of them first means
 * that none can begin, be joined or dispatch while the endings of the others go out.
 * It loops and does not recurse, since a chain may be deeper than the stack.
 */
export function markCancelled(family: Family, reason: string): void {
  if (!isOver(family) && isAccidental(reason)) detachWrites(family);
  const families = [family];
  for (const each of families) {
    if (isOver(each)) continue;
    each.reason = reason;
    for (const caller of each.children) {
      const { call } = caller;
      if (caller.ending || call?.ending) continue;
      if (!call || call.callers.size > 1) {
        withdraw(caller, reason);
      } else {
        call.ending = cancellationOf(call, reason);
        for (const inner of familiesOf(call.attempt)) families.push(inner);
      }
    }
  }
}

/** Whether its ending is decided, and not yet dispatched. */
const isEndingDue = ({ ending, node }: Call): boolean => !!ending && !!node;

/** The descendants whose endings are due, parents before their children. */
function unfinishedBelow(family: Family): Call[] {
  const calls = new Set<Call>();
  const addChildren = ({ children }: Family): void => {
    for (const { call, ending } of [...children].reverse()) {
      if (!ending && call && isEndingDue(call)) calls.add(call);
    }
  };
  addChildren(family);
  for (const call of calls) familiesOf(call.attempt).forEach(addChildren);
  return [...calls];
}

/** Made only when someone needs it, since an `Error` costs as much as a call. */
export function abortErrorOf(family: Family): Error {
  return (family.abortError ??= createAbortError(family.type, family.reason ?? PARENT_ENDED));
}

/** Aborts the workflow's signal, and cancels its descendants, deepest first. */
export function closeFamily(family: Family, reason: string): void {
  markCancelled(family, reason);
  family.abortError ??= family.attempt?.abortError;
  family.cleanUps?.forEach((cleanUp) => cleanUp());
  family.controller?.abort(abortErrorOf(family));
  if (!family.children.size) return;
  for (const call of unfinishedBelow(family).reverse()) finishCall(call);
}

/** Remembers a child's error, to recognize it if the workflow lets it through. */
export function recordRejection(attempt: Attempt, error: unknown, how: Rejection): void {
  const { objects, primitives } = (attempt.rejections ??= {
    objects: new WeakMap(),
    primitives: new Map(),
  });
  if (Object(error) === error) objects.set(error as object, how);
  else primitives.set(error, how);
}

/** If a child's task was rejected with this value: whether the child failed or was cancelled. */
export function rejectionOf(attempt: Attempt | undefined, thrown: unknown): Rejection | undefined {
  const rejections = attempt?.rejections;
  return rejections?.objects.get(thrown as object) ?? rejections?.primitives.get(thrown);
}
