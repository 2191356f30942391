// A middleware that dispatches before its `next` gets that action to the reducers ahead of the event
// that it is holding, whose counts may then be wrong. The event may be frozen, or be a copy. So what
// it should say waits here until its dispatch returns, and `spudOf` reads that.
import type { SpudAction, SpudMeta } from './shapes.js';

/** An event on its way through the app's middleware, where other actions can overtake it. */
export interface Transit {
  event: SpudAction;
  /** Whether it has yet to reach the reducers. */
  isHeld: () => boolean;
  /** Runs after each action that overtakes it, and sets `newer`. */
  update: () => void;
  /** What the event should say, once an action has overtaken it. */
  newer?: SpudMeta;
  /** Whether `newer` was read in place of the event's own `meta.spud`, which is what a log holds. */
  isOutdated?: boolean;
}

/** The event that is being dispatched, unless another action is being dispatched inside it. */
export let inTransit: Transit | undefined;

/** What is true now, if this is the `meta.spud` of an event that has been overtaken. */
export function upToDate(spud: SpudMeta): SpudMeta {
  const newer = inTransit?.newer;
  if (newer === spud || newer?.phase !== spud.phase || newer.requestId !== spud.requestId) {
    return spud;
  }
  (inTransit as Transit).isOutdated = true;
  return newer;
}

/** Runs a dispatch: of the event that `transit` describes, or of any other action. */
export function trackTransit(transit: Transit | undefined, dispatch: () => unknown): unknown {
  const outer = inTransit;
  const isOvertaking = outer?.isHeld();
  inTransit = transit;
  try {
    return dispatch();
  } finally {
    inTransit = outer;
    if (isOvertaking) (outer as Transit).update();
  }
}
