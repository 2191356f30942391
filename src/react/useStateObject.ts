import { useMemo } from 'react';
import type { StoredState } from '../status/asyncState.js';

/** A state with a hook's functions: a new plain object when the state changes, and only then. */
export function useStateObject<Functions extends object>(
  { status, data, error, progress }: StoredState,
  functions: Functions,
): StoredState & Functions {
  return useMemo(
    () => ({ status, data, error, progress, ...functions }),
    [status, data, error, progress, functions],
  );
}
