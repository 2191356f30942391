import { useImperativeHandle, type DependencyList } from 'react';
import { ignore } from '../checks/guarded.js';

/** A layout effect without a cleanup. `useLayoutEffect` itself warns on a React 18 server. */
export function useLayoutStep(step: () => unknown, dependencies: DependencyList): void {
  useImperativeHandle(ignore, () => void step(), dependencies);
}
