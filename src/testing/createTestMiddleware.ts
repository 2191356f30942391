import type { Definition } from '../actions/link.js';
import type { SideEffectContext } from '../actions/sideEffect.js';
import { assertAsyncAction } from '../bindings/arguments.js';
import type { Bindable, ParamsOfAction, ResultOfAction } from '../bindings/handle.js';
import { assertFunction, checkOptions } from '../checks/check.js';
import { A_BOOLEAN } from '../checks/rules.js';
import type { Seams } from '../middleware/runtime.js';
import {
  buildMiddleware,
  checkMiddlewareOptions,
  type SpudMiddleware,
  type SpudMiddlewareOptions,
} from '../middleware/spudMiddleware.js';

export interface MoveOptions {
  /** Under `exploreRaces`, adds the move where this fails, and its function does not run. */
  mayFail?: boolean | undefined;
  /**
   * Under `exploreRaces`, makes two moves of it: the request reaches the server, where the function
   * runs, and the reply reaches the app. With `mayFail`, either may be lost.
   */
  roundTrip?: boolean | undefined;
}

/** A side effect that has the params, result and progress of an action's own. */
export type Fake<Action extends Bindable> = (
  params: ParamsOfAction<Action>,
  context: SideEffectContext<unknown, unknown, NonNullable<Action['~status']>['progress']>,
) => ResultOfAction<Action> | PromiseLike<ResultOfAction<Action>>;

export type TestMiddleware = SpudMiddleware & {
  /** Replaces one action's side effect, and keeps its options. */
  readonly stub: <Action extends Bindable>(
    action: Action,
    fake: Fake<Action>,
    options?: MoveOptions,
  ) => void;
};

export type SideEffect = Definition['sideEffect'];

export function checkMove(run: unknown, options: MoveOptions, user: string): void {
  assertFunction(run, `the function of ${user}`);
  checkOptions(options, { mayFail: A_BOOLEAN, roundTrip: A_BOOLEAN }, user);
}

/** `adapt` makes the side effect that stands for a fake. */
export function buildTestMiddleware(
  options: SpudMiddlewareOptions,
  seams: Partial<Seams>,
  adapt: (fake: SideEffect, options: MoveOptions) => SideEffect,
): TestMiddleware {
  const fakes = new Map<string, SideEffect>();

  function stub(action: unknown, fake: unknown, given: MoveOptions = {}): void {
    assertAsyncAction(action, 'the action of stub');
    checkMove(fake, given, `the stub of ${action.type}`);
    fakes.set(action.type, adapt(fake as SideEffect, given));
  }

  const sideEffectOf = ({ type, sideEffect }: Definition): SideEffect =>
    fakes.get(type) ?? sideEffect;
  return Object.assign(buildMiddleware(options, { ...seams, sideEffectOf }), { stub });
}

/**
 * `createSpudMiddleware`, with `.stub`.
 *
 * @example
 * const middleware = createTestMiddleware();
 * middleware.stub(fetchBird, (id) => ({ id, name: 'wren' }));
 */
export function createTestMiddleware(options: SpudMiddlewareOptions = {}): TestMiddleware {
  checkMiddlewareOptions(options, 'createTestMiddleware');
  return buildTestMiddleware(options, {}, (fake) => fake);
}
