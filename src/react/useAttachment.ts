import { useEffect, useInsertionEffect } from 'react';
import { knownRuntime, type Dispatcher } from '../bindings/connect.js';
import { useLayoutStep } from './useLayoutStep.js';

/** Something that listens to a store for a component. Both functions may be called twice. */
export interface Attachable {
  attach: () => void;
  detach: () => void;
}

/** Keeps a binding attached from before any call can end, and behind a Suspense fallback. */
export function useAttachment(store: Dispatcher, { attach, detach }: Attachable): void {
  // A store that must be asked for its runtime waits for the layout step, where dispatching is allowed.
  useInsertionEffect(() => {
    if (knownRuntime(store)) attach();
    return detach;
  }, [store, attach, detach]);
  useLayoutStep(attach, [attach]);
  // React may skip the cleanup above for a suspended component, but never this one.
  useEffect(() => {
    attach();
    return detach;
  }, [attach, detach]);
}
