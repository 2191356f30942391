import { assertFunction, mistake } from '../checks/check.js';

/**
 * Makes a side effect of a function with several arguments. Its params are their tuple.
 *
 * @example
 * const move = createAsyncAction('move', spreadArgs(api.move));
 * store.dispatch(move(['a.txt', 'b.txt']));
 */
export function spreadArgs<Args extends unknown[], Returned>(
  run: (...args: Args) => Returned,
): (params: Args) => Returned {
  assertFunction(run, 'the argument of spreadArgs');
  return (params) => {
    if (!Array.isArray(params)) {
      throw mistake('the params of spreadArgs', 'an array', params, 'Write x([first, second])');
    }
    return run(...params);
  };
}
