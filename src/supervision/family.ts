import type { Attempt, Caller, LazySignal } from '../middleware/records.js';
import { recordRejection, type Rejection } from './rejections.js';
import { addWait, removeWaits } from './waits.js';

/** One run of a workflow, and what belongs to it. */
export interface Family extends LazySignal {
  type: string;
  /** A context made by hand has none. */
  attempt: Attempt | undefined;
  children: Set<Caller>;
  /** Why its children are cancelled. Once it has one, it dispatches nothing. */
  reason: string | undefined;
  /** What to stop when it is over. */
  cleanUps: Set<() => void> | undefined;
}

/** The reason of a child whose parent ended without being cancelled. */
export const PARENT_ENDED = 'parentEnded';

interface ParentAttempt extends Attempt {
  families?: Family[];
}

export const familiesOf = (attempt: ParentAttempt | undefined): Family[] => attempt?.families ?? [];

export function createFamily(attempt: ParentAttempt | undefined): Family {
  const family: Family = {
    type: attempt?.call.definition.type ?? 'workflow',
    attempt,
    children: new Set(),
    reason: undefined,
    cleanUps: undefined,
    controller: undefined,
    abortError: undefined,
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
  // The task's first callback, so this is known before the workflow sees the error.
  caller.task.then(release, (error: unknown) => {
    release();
    if (attempt) recordRejection(attempt, error, caller.ending as Rejection);
  });
}
