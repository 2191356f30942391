// `validated` checks a side effect's params and result, and `withValidation` a plain action's input.
import { linkedAction } from '../actions/link.js';
import type { SideEffectContext } from '../actions/sideEffect.js';
import { assertFunction, check, checkOptions } from '../checks/check.js';
import type { Rule } from '../checks/rules.js';
import { isThenable } from '../checks/untrusted.js';
import { ValidationError, type ValidationIssue } from '../errors/refusals.js';
import { serializeError, type SerializedError } from '../errors/serializeError.js';
import type { Runtime } from '../middleware/runtime.js';
import { withType, type InputArgs, type Matchable, type Meta } from '../plain/creator.js';
import { andThen } from './andThen.js';

export interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

export type SchemaResult<Output> =
  | { readonly value: Output; readonly issues?: undefined }
  | { readonly issues: readonly SchemaIssue[] };

/** The part of the Standard Schema interface (zod, valibot, arktype) that is used here. */
export interface StandardSchema<Input = unknown, Output = Input> {
  readonly '~standard': {
    readonly validate: (value: unknown) => SchemaResult<Output> | Promise<SchemaResult<Output>>;
    readonly types?: { readonly input: Input; readonly output: Output } | undefined;
  };
}

/** A schema, or a function that throws to refuse and may return a repaired value. */
export type Validator<Input, Output> =
  StandardSchema<Input, Output> | ValidatingFunction<Input, Output>;

export type ValidatingFunction<Input, Output> = (
  value: Input,
) => Output | void | PromiseLike<Output | void>;

/** Refuses a type guard, whose `true` or `false` would be taken for the repaired value. */
export type UnlessGuard<Given> = Given extends StandardSchema
  ? unknown
  : Given extends { test(value: unknown): value is unknown }['test']
    ? 'A type guard is no validator: write a function that throws to refuse'
    : unknown;

/** An arktype schema is a function too, so this is asked first. */
const isSchema = (value: unknown): value is StandardSchema => '~standard' in Object(value);

const A_VALIDATOR: Rule = (value) =>
  isSchema(value) || typeof value === 'function' || 'a Standard Schema or a function';

/** Keeps only what the standard defines: some libraries attach the whole input to an issue. */
function toIssue({ message, path = [] }: SchemaIssue): ValidationIssue {
  const keys = Array.from(path, (segment) => (typeof segment === 'object' ? segment.key : segment));
  return { message, path: keys.map((key) => (typeof key === 'number' ? key : String(key))) };
}

/** Gives the accepted value, or a promise of it if the validator is async. Throws on a refusal. */
function validate(
  validator: StandardSchema | ValidatingFunction<never, unknown> | undefined,
  value: unknown,
  subject: string,
): unknown {
  if (!validator) return value;
  if (!isSchema(validator)) {
    return andThen(validator(value as never), (repaired) =>
      repaired === undefined ? value : repaired,
    );
  }
  return andThen(validator['~standard'].validate(value), (result) => {
    if (result.issues) throw new ValidationError(subject, Array.from(result.issues, toIssue));
    return result.value;
  });
}

/**
 * Checks a side effect's params and result. If either is refused, the call fails, and with bad
 * params the side effect does not run. A validator is a Standard Schema, or a function that throws
 * to refuse and may return a repaired value.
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

/** Makes the valid action or the failure, and matches the valid one. */
export interface ValidatingCreator<
  Input,
  Valid extends { type: string },
  Failure,
> extends Matchable<Valid> {
  (...args: InputArgs<Input, [meta: Meta]>): Valid | Failure;
}

/** Stands in for an action that is not known yet. The middleware dispatches that one later. */
function pendingAction(type: string, outcome: Promise<{ type: string }>): { type: string } {
  return linkedAction('withValidation', (runtime: Runtime) => {
    const dispatched = outcome.then((action) => runtime.dispatch(action));
    dispatched.catch((error: unknown) => runtime.report(error, 'store', type));
    return dispatched;
  });
}

/**
 * Checks a plain action's input before any reducer sees it. On a refusal the creator gives the
 * failure action instead, with the serialized error as its input. An async validator needs
 * `spudMiddleware`, and `dispatch` then returns a promise of the action.
 *
 * @example
 * const rename = withValidation(renamed, z.string().min(1), renameRefused);
 */
export function withValidation<
  Accepted,
  Valid extends { type: string },
  Failure extends { type: string },
  Input = Accepted,
  Check = unknown,
>(
  creator: ((input: Accepted, meta?: Meta) => Valid) & { readonly type: string },
  validator: Validator<Input, NoInfer<Accepted>> & Check & UnlessGuard<Check>,
  failureCreator: (error: SerializedError, meta?: Meta) => Failure,
): ValidatingCreator<Input, Valid, Failure> {
  assertFunction(creator, 'the creator of withValidation');
  assertFunction(failureCreator, 'the failure creator of withValidation');
  check(validator, A_VALIDATOR, 'the validator of withValidation', 'Pass the schema itself');

  function create(input: unknown, meta?: Meta): { type: string } {
    const accept = (value: unknown): Valid => creator(value as Accepted, meta);
    const refuse = (error: unknown): Failure => ({
      ...failureCreator(serializeError(error), meta),
      error: true,
    });
    let checked: unknown;
    try {
      checked = validate(validator, input, `input of ${creator.type}`);
    } catch (error) {
      return refuse(error);
    }
    if (!isThenable(checked)) return accept(checked);
    return pendingAction(creator.type, Promise.resolve(checked).then(accept, refuse));
  }

  return withType(create, creator.type) as unknown as ValidatingCreator<Input, Valid, Failure>;
}
