// A middleware that dispatches before its `next` gets that action to the reducers ahead of the event
// that it is holding, whose counts may then be wrong. The event may be frozen, or be a copy. So what
// it should say waits here until its dispatch returns, and `spudOf` reads that.
import type { SpudAction, SpudMeta } from './shapes.js';

/** An event on its way through the app's middleware, where other actions can overtake it. */
export interface Transit {
  event: SpudAction;
  getState: () => unknown;
  /** While the store still has this state, the event has not reached the reducers. */
  state: unknown;
  /** Builds the event again, as things now stand. */
  build: () => SpudAction;
  /** What the event should say, once an action has overtaken it. */
  newer?: SpudMeta;
  /** Whether it went on without saying that. A log then has it wrong. */
  isOutdated?: boolean;
}

/** The event that is being dispatched, unless another action is being dispatched inside it. */
export const current: { transit?: Transit | undefined } = {};

/** What is true now, if this is the `meta.spud` of an event that has been overtaken. */
export function upToDate(spud: SpudMeta): SpudMeta {
  const { transit } = current;
  const newer = transit?.newer ?? spud;
  if (newer === spud || newer.requestId !== spud.requestId || newer.phase !== spud.phase)
    return spud;
  (transit as Transit).isOutdated = true;
  return newer;
}

/** Runs a dispatch: of the event that `transit` describes, or of any other action. */
export function trackTransit(transit: Transit | undefined, dispatch: () => unknown): unknown {
  const outer = current.transit;
  const isOvertaking = outer && outer.state === outer.getState();
  current.transit = transit;
  try {
    return dispatch();
  } finally {
    current.transit = outer;
    if (isOvertaking) {
      const { meta } = outer.event;
      const { spud } = outer.build().meta;
      outer.state = outer.getState();
      outer.newer = spud;
      // The one change to a dispatched event: the app's own reducers have no other way to learn
      // that they should skip it. `Reflect.set` leaves a frozen one alone.
      if (spud.stale !== meta.spud.stale) Reflect.set(meta, 'spud', spud);
    }
  }
}
