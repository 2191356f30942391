// Says why a new guess does not show.
import type { Guess } from '../actions/shapes.js';
import { guarded } from '../checks/untrusted.js';

type Done = Guess['done'];

/** `reduce` must apply a `done` to the state on which this one threw. */
type Warn = (done: Done, error: unknown, reduce: (done: Done) => unknown) => void;

function readsResult(done: Done, reduce: (done: Done) => unknown): boolean {
  const { params, result } = done.payload as { params: unknown; result: unknown };
  let hasRead = false;
  const payload = {
    params,
    get result() {
      hasRead = true;
      return result;
    },
  };
  guarded(() => reduce({ ...done, payload }));
  return hasRead;
}

/** Makes a function that warns once for each action. */
export function createWarner(): Warn {
  const warnedTypes = new Set<string>();
  return (done, error, reduce) => {
    if (warnedTypes.has(done.type)) return;
    // That is no mistake: the guess shows once its row has been loaded.
    const mayLackItsRow = error instanceof TypeError && !readsResult(done, reduce);
    if (mayLackItsRow) return;
    warnedTypes.add(done.type);
    console.warn(
      `redux-spud: a reducer threw on a guess of ${done.type}. If it needs a result, make "optimistic" a function.`,
      error,
    );
  };
}
