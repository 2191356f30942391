import type { EndingPhase } from '../actions/shapes.js';
import type { Attempt } from '../middleware/records.js';

// What the tasks of a workflow's children were rejected with, to know it when the workflow throws it.

export type Rejection = Exclude<EndingPhase, 'done'>;

/** Holds errors weakly, since a workflow that polls may catch any number. */
interface Rejections {
  objects: WeakMap<object, Rejection>;
  primitives: Map<unknown, Rejection>;
}

interface ParentAttempt extends Attempt {
  rejections?: Rejections;
}

export function recordRejection(attempt: ParentAttempt, error: unknown, how: Rejection): void {
  const { objects, primitives } = (attempt.rejections ??= {
    objects: new WeakMap(),
    primitives: new Map(),
  });
  if (Object(error) === error) objects.set(error as object, how);
  else primitives.set(error, how);
}

/** How the child ended that was rejected with this value, if there is one. */
export function rejectionOf(
  attempt: ParentAttempt | undefined,
  thrown: unknown,
): Rejection | undefined {
  const rejections = attempt?.rejections;
  return rejections?.objects.get(thrown as object) ?? rejections?.primitives.get(thrown);
}
