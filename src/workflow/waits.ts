// Who waits for whom: a workflow for its children, and a call for a recovery.
import type { Attempt, Call, Caller } from '../middleware/runtime.js';

export function addWait(attempt: Attempt, caller: Caller): void {
  (attempt.awaits ??= new Set()).add(caller);
  (caller.waiters ??= []).push(attempt);
}

/** For a caller whose task has settled. */
export function removeWaits(caller: Caller): void {
  for (const attempt of caller.waiters ?? []) attempt.awaits?.delete(caller);
  caller.waiters = undefined;
}

const isLive = ({ ending }: Call | Caller): boolean => !ending;

/** The calls that wait for this task. */
export function waitersOfCaller({ waiters = [], ending }: Caller): Call[] {
  return ending ? [] : waiters.filter(({ isOver }) => !isOver).map(({ call }) => call);
}

export const waitersOf = (call: Call): Call[] => [...call.callers].flatMap(waitersOfCaller);

/** Whether any call waits for this one. Thousands may have joined it, so this lists none. */
export function isAwaited({ callers }: Call): boolean {
  for (const caller of callers) if (waitersOfCaller(caller).length) return true;
  return false;
}

/** The calls that this one waits for. */
export function awaitedBy({ attempt }: Call): Call[] {
  const { awaits, isOver }: Partial<Attempt> = attempt ?? {};
  const callers = isOver || !awaits ? [] : [...awaits].filter(isLive);
  return callers.flatMap(({ call }) => call ?? []).filter(isLive);
}

/** The closest calls that match, among `first` and their ancestors. It looks no higher than a match. */
export function nearest(
  first: Call[],
  matches: (call: Call) => boolean,
  parentsOf: (call: Call) => Call[] = waitersOf,
): Call[] {
  const found: Call[] = [];
  const reached = new Set(first);
  for (const call of reached) {
    if (matches(call)) found.push(call);
    else for (const parent of parentsOf(call)) reached.add(parent);
  }
  return found;
}

/** Whether `ancestor` waits for `call`, directly or not, or is that call. */
export function isAncestor(ancestor: Call, call: Call): boolean {
  return nearest([call], (each) => each === ancestor).length > 0;
}
