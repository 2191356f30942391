import type { AsyncRequest, SpudAction, SpudMeta } from '../actions/shapes.js';
import { spudOf } from '../actions/spudOf.js';
import { linkOf } from '../middleware/sharing.js';
import { IDLE, type StoredState } from '../status/asyncState.js';
import { transition, type EventPayload } from '../status/transition.js';
import type { Cell } from './cell.js';
import { isEqualByValue } from './isEqualByValue.js';

/**
 * The status of one value of the params. An action without `key` has one status in the store for all
 * of them, which would show one id's data under another.
 */
export interface ParamsStatus {
  /** Hears every action, and picks those of these params. */
  hear: (action: unknown) => void;
  /** Counts a call as one of these params, whatever its events carry. */
  include: (requestId: string) => void;
}

export function createParamsStatus(
  request: AsyncRequest,
  state: Cell<StoredState | undefined>,
): ParamsStatus {
  const { type } = request.meta.spud;
  const isMapped = !!linkOf(request).readParams;
  /** Each call in flight, with its place in the order of starting. */
  const inFlight = new Map<string, number>();
  let count = 0;
  let newestOutcome = 0;

  function apply(spud: Partial<SpudMeta>, payload?: EventPayload): void {
    state.set(transition(state.get() ?? IDLE, spud, payload, inFlight.size));
  }

  function include(requestId: string | undefined): void {
    if (requestId && !inFlight.has(requestId)) inFlight.set(requestId, ++count);
    apply({ phase: 'started' });
  }

  function hear(action: unknown): void {
    const spud = spudOf(action);
    if (spud?.phase === 'clearAll') state.set(IDLE);
    if (spud?.type !== type) return;
    const { phase, requestId = '' } = spud;
    const { payload } = action as SpudAction<
      string,
      (EventPayload & { params?: unknown }) | undefined
    >;
    if (phase === 'reset') return apply(spud, payload);

    const order = inFlight.get(requestId);
    const params = phase === 'started' ? payload : payload?.params;
    if (!order && (isMapped || !isEqualByValue(params, request.payload))) return;
    if (phase === 'started') return include(requestId);
    if (phase !== 'progress') inFlight.delete(requestId);
    const stale = order ? order < newestOutcome : spud.stale;
    if ((phase === 'done' || phase === 'failed') && order && !stale) newestOutcome = order;
    apply({ ...spud, stale }, payload);
  }

  return { hear, include };
}
