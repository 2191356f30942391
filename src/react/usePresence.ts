import { useEffect, useInsertionEffect } from 'react';
import { hasActivity } from './reactVersion.js';

/** Neither function may dispatch, and both may be called twice. */
export interface Presence {
  arrive: () => void;
  leave: () => void;
}

/** From mounting to unmounting. Being hidden, by an `Activity` or a fallback, is not leaving. */
export function usePresence({ arrive, leave }: Presence): void {
  useInsertionEffect(() => {
    arrive();
    return leave;
  }, [arrive, leave]);
  // A React from before `Activity` skips the cleanup above for a suspended component.
  useEffect(() => {
    if (hasActivity()) return undefined;
    arrive();
    return leave;
  }, [arrive, leave]);
}
