import { assertType, checkOptions } from '../checks/check.js';
import type { SerializedError } from '../errors/serializeError.js';
import { addCreators } from './eventCreators.js';
import { DEFAULT_SUFFIXES, type Lifecycle } from './lifecycle.js';
import { OWNER } from './link.js';
import { OPTION_RULES, type LifecycleOptions } from './options.js';

/**
 * The event creators and `reset` without a side effect, for work that a saga or an epic does.
 * Name the type as a fourth type argument to keep it literal.
 *
 * @example
 * const login = createLifecycle<Credentials, Session>('login');
 * yield put(login.done({ params, result }));
 */
export function createLifecycle<
  Params = void,
  Result = unknown,
  Failure = SerializedError,
  Type extends string = string,
>(
  type: Type,
  options: Pick<LifecycleOptions<Params>, 'key' | 'meta'> = {},
): Lifecycle<Type, Params, Result, Failure> {
  assertType(type);
  checkOptions(options, { key: OPTION_RULES.key, meta: OPTION_RULES.meta }, type);
  const { started, done, failed, cancelled, progress, reset } = DEFAULT_SUFFIXES;
  const suffixes = { started, done, failed, cancelled, progress, reset };
  return addCreators(
    { [OWNER]: { options, identity: {} } },
    type,
    suffixes,
    options as LifecycleOptions,
  ) as unknown as Lifecycle<Type, Params, Result, Failure>;
}
