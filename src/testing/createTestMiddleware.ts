// The middleware for tests, whose stubs replace side effects. The explorer builds its own on it.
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
import { isBugOfFake, isFailedAssertion, overhear } from './bugs.js';
import { blameRunningSchedule } from './host.js';
import type { MoveOptions } from './pendingWork.js';

/** Stands in for an action's side effect, with the same params, result and progress. */
export type Fake<Action extends Bindable> = (
  params: ParamsOfAction<Action>,
  context: SideEffectContext<unknown, unknown, NonNullable<Action['~status']>['progress']>,
) => ResultOfAction<Action> | PromiseLike<ResultOfAction<Action>>;

/** For a typed `dispatch`, give it to the store as `middleware as SpudMiddleware`. */
export type TestMiddleware = SpudMiddleware & {
  /** Replaces one action's side effect, and keeps its options. */
  readonly stub: <Action extends Bindable>(
    action: Action,
    fake: Fake<Action>,
    options?: MoveOptions,
  ) => void;
};

/**
 * `createSpudMiddleware`, with `.stub`.
 *
 * @example
 * const middleware = createTestMiddleware();
 * middleware.stub(fetchBird, (id) => ({ id, name: 'wren' }));
 */
export function createTestMiddleware(options: SpudMiddlewareOptions = {}): TestMiddleware {
  checkMiddlewareOptions(options, 'createTestMiddleware');
  const { onError } = options;
  const reporting: SpudMiddlewareOptions = {
    ...options,
    onError: onError && ((error, info) => runReportingBugs('onError', () => onError(error, info))),
  };
  return buildTestMiddleware(reporting, {}, (real, stub) =>
    stub
      ? (params, context) => runReportingBugs(stub.name, () => stub.fake(params, context))
      : real,
  );
}

/** The app may catch what `run` throws. So a bug fails the running schedule, or else is logged. */
function runReportingBugs(name: string, run: () => unknown): Promise<unknown> {
  return overhear(run, (thrown) => {
    if (!isBugOfFake(thrown) || blameRunningSchedule(`${name} threw`, thrown)) return;
    if (isFailedAssertion(thrown)) console.error(`redux-spud: ${name} threw:`, thrown);
  });
}

export type SideEffect = Definition['sideEffect'];

export interface Stub {
  /** Such as "the stub of birds/find". */
  name: string;
  fake: SideEffect;
  options: MoveOptions;
}

/** `choose` gives the side effect to run, from the action's own and its stub. */
export function buildTestMiddleware(
  middlewareOptions: SpudMiddlewareOptions,
  seams: Partial<Seams>,
  choose: (real: SideEffect, stub: Stub | undefined) => SideEffect,
): TestMiddleware {
  const stubs = new Map<string, Stub>();

  function stub(action: unknown, fake: unknown, options: MoveOptions = {}): void {
    assertAsyncAction(action, 'the action of stub');
    const name = `the stub of ${action.type}`;
    checkFake(fake, options, name);
    stubs.set(action.type, { name, fake: fake as SideEffect, options });
  }

  const sideEffectOf = ({ type, sideEffect }: Definition): SideEffect =>
    choose(sideEffect, stubs.get(type));
  return Object.assign(buildMiddleware(middlewareOptions, { ...seams, sideEffectOf }), { stub });
}

export function checkFake(fake: unknown, options: MoveOptions, owner: string): void {
  assertFunction(fake, `the function of ${owner}`);
  checkOptions(options, { mayFail: A_BOOLEAN, roundTrip: A_BOOLEAN }, owner);
}
