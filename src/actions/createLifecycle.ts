import { assertType, checkOptions } from '../checks/check.js';
import type { SerializedError } from '../errors/serializeError.js';
import { withPrefixes } from '../plain/creator.js';
import { addCreators, DEFAULT_SUFFIXES, type Lifecycle } from './lifecycle.js';
import { OWNER } from './link.js';
import { OPTION_RULES, type LifecycleOptions } from './options.js';

export interface CreateLifecycle<Prefix extends string = ''> {
  <Params = void, Result = unknown, Failure = SerializedError, Type extends string = string>(
    type: Type,
    options?: Pick<LifecycleOptions<Params>, 'key' | 'meta'>,
  ): Lifecycle<Prefix extends '' ? Type : `${Prefix}${Type}`, Params, Result, Failure>;

  /**
   * The same function, with `prefix/` before every type.
   *
   * @example
   * const createBirdLifecycle = createLifecycle.withDefaults({ prefix: 'birds' });
   */
  withDefaults<Added extends string>(defaults: {
    prefix: Added;
  }): CreateLifecycle<`${Prefix}${Added}/`>;
}

function buildLifecycle(prefix: string, type: string, options: LifecycleOptions = {}): object {
  assertType(type);
  checkOptions(options, { key: OPTION_RULES.key, meta: OPTION_RULES.meta }, prefix + type);
  const { started, done, failed, cancelled, progress, reset } = DEFAULT_SUFFIXES;
  const suffixes = { started, done, failed, cancelled, progress, reset };
  return addCreators({ [OWNER]: { options, identity: {} } }, prefix + type, suffixes, options);
}

/**
 * The event creators and `reset` without a side effect, for work that a saga or an epic does.
 * Name the type as a fourth type argument to keep it literal.
 *
 * @example
 * const login = createLifecycle<Credentials, Session>('login');
 * yield put(login.done({ params, result }));
 */
export const createLifecycle = /* @__PURE__ */ withPrefixes(buildLifecycle) as CreateLifecycle;
