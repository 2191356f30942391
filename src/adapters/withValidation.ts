import { linkedAction } from '../actions/link.js';
import { assertFunction, check } from '../checks/check.js';
import { isThenable } from '../checks/isThenable.js';
import { serializeError, type SerializedError } from '../errors/serializeError.js';
import type { Runtime } from '../middleware/records.js';
import { withType, type InputArgs, type Matchable } from '../plain/matchable.js';
import type { Meta } from '../plain/meta.js';
import { A_VALIDATOR, validate, type UnlessGuard, type Validator } from './validator.js';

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
