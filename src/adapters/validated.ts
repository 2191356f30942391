import type { SideEffectContext } from '../actions/sideEffect.js';
import { assertFunction, checkOptions } from '../checks/check.js';
import { isThenable } from '../checks/isThenable.js';
import { andThen } from './andThen.js';
import {
  A_VALIDATOR,
  validate,
  type StandardSchema,
  type UnlessGuard,
  type ValidatingFunction,
  type Validator,
} from './validator.js';

/**
 * Checks a side effect's params and result. Bad params never reach it, nor a bad result a `done`:
 * the call fails. A validator is a Standard Schema, or a function that throws to refuse and may
 * return a repaired value.
 *
 * @example
 * createAsyncAction('birds/add', validated(api.addBird, { params: NewBird, result: Bird }));
 */
export function validated<
  Params,
  Returned,
  Input = Params,
  Result = Awaited<Returned>,
  Context = SideEffectContext,
  ParamsCheck = unknown,
  ResultCheck = unknown,
>(
  sideEffect: (params: Params, context: Context) => Returned,
  validators: {
    params?: Validator<Input, Params>;
    result?: StandardSchema<unknown, Result> | ValidatingFunction<Awaited<Returned>, Result>;
  } & {
    params?: ParamsCheck & UnlessGuard<ParamsCheck>;
    result?: ResultCheck & UnlessGuard<ResultCheck>;
  },
): (params: NoInfer<Input>, context: Context) => Promise<NoInfer<Result>> {
  assertFunction(sideEffect, 'the side effect of validated');
  checkOptions(validators, { params: A_VALIDATOR, result: A_VALIDATOR }, 'validated');

  return async (input, context) => {
    const checked = validate(validators.params, input, 'params');
    // The call may end while an async validator works, and then nothing more may run.
    const hasEnded = (): boolean =>
      isThenable(checked) && (context as SideEffectContext).signal.aborted;
    const result = await andThen(checked, (params) => {
      if (hasEnded()) throw new Error('The call ended during validation');
      return sideEffect(params as Params, context);
    });
    return validate(validators.result, result, 'result') as Result;
  };
}
