// All that surrounds the app in one schedule: the tools that `setUp` gets, and the moves they make.
import type { MiddlewareAPI } from 'redux';
import { isRequest } from '../actions/link.js';
import { spudOf } from '../actions/recognize.js';
import { cancelAll } from '../actions/storeCommands.js';
import { check } from '../checks/check.js';
import { A_NAME } from '../checks/rules.js';
import { guarded, ignore } from '../checks/untrusted.js';
import { attemptOf } from '../middleware/attempt.js';
import type { Attempt } from '../middleware/runtime.js';
import {
  checkMiddlewareOptions,
  type ErrorInfo,
  type SpudMiddleware,
  type SpudMiddlewareOptions,
} from '../middleware/spudMiddleware.js';
import { failedAssertionIn, isBug, isBugOfFake, isFailedAssertion, overhear } from './bugs.js';
import {
  buildTestMiddleware,
  checkFake,
  type SideEffect,
  type Stub,
  type TestMiddleware,
} from './createTestMiddleware.js';
import { createJournal, type Journal } from './journal.js';
import { createPendingWork, type MoveOptions, type PendingWork } from './pendingWork.js';
import { createVirtualClock, type VirtualClock } from './virtualClock.js';

/** What `setUp` is given. Both functions belong to one schedule. */
export interface RaceTools {
  /**
   * A promise of what `run` returns. The explorer chooses when `run` runs, and the label names that
   * move in a report. Put it where the app would reach the network.
   */
  readonly later: <Result>(
    label: string,
    run: () => Result | PromiseLike<Result>,
    options?: MoveOptions,
  ) => Promise<Result>;
  /** A middleware whose stubs and timers are moves. A report lists the actions that pass it. */
  readonly createTestMiddleware: (options?: SpudMiddlewareOptions) => TestMiddleware;
}

/** Why a schedule failed. */
export interface Fault {
  /** Fills the gap in "redux-spud: … when things happened in this order". */
  summary: string;
  cause: unknown;
}

export interface World {
  tools: RaceTools;
  work: PendingWork;
  clock: VirtualClock;
  journal: Journal;
  fault: Fault | undefined;
  /** Fails the schedule, unless it has failed already. */
  blame: (summary: string, cause: unknown) => void;
  /** Resolves when there is new work or a new timer. */
  nextMove: () => Promise<void>;
  /** Cancels the calls that are still in flight. */
  cancelCalls: () => void;
  /** Whether the schedule has given its verdict. */
  isOver: boolean;
}

export function createWorld(): World {
  let onNewMove = ignore;
  const work = createPendingWork(() => onNewMove());
  const clock = createVirtualClock(() => onNewMove());
  const journal = createJournal();
  const stores = new Set<MiddlewareAPI>();
  const labelCounts = new Map<string, number>();
  const outboxRetries: Attempt[] = [];

  /** For an error that the app, or the library, may catch and go on from. */
  function blameCaught(summary: string, cause: unknown): void {
    // Real work can make a function outlast its schedule. Left unhandled, its error is still heard.
    if (world.isOver) void Promise.reject(cause);
    else world.blame(summary, cause);
  }

  /** Waits a turn, since the same error may reach `onError` or end a step, which says more. */
  function blameAsFallback(summary: string, cause: unknown): void {
    void Promise.resolve().then(() => blameCaught(summary, cause));
  }

  function runFake<Result>(name: string, run: () => Result | PromiseLike<Result>): Promise<Result> {
    return overhear(run, (thrown) => isBugOfFake(thrown) && blameCaught(`${name} threw`, thrown));
  }

  /** Hears the attempts that `onError` does not. An aborted one may break, but not fail an assertion. */
  function runReal(attempt: Attempt, run: () => unknown): Promise<unknown> {
    return overhear(run, (thrown) => {
      const isFault = attempt.isOver ? isFailedAssertion(thrown) : isBug(thrown);
      if (!isFault) return;
      blameAsFallback(`the side effect of ${attempt.call.definition.type} threw`, thrown);
    });
  }

  /** A fake storage may fail on purpose with anything, so only an assertion counts. */
  function onOutboxError(thrown: unknown): void {
    if (guarded(() => isFailedAssertion(thrown)))
      blameCaught('a function of the outbox threw', thrown);
  }

  function later<Result>(
    label: string,
    run: () => Result | PromiseLike<Result>,
    options: MoveOptions = {},
  ): Promise<Result> {
    try {
      check(label, A_NAME, 'the label of later', 'Name what is awaited');
      checkFake(run, options, 'later');
    } catch (mistake) {
      blameAsFallback('later was misused', mistake);
      throw mistake;
    }
    const number = (labelCounts.get(label) ?? 0) + 1;
    labelCounts.set(label, number);
    return work.add({
      kind: 'later',
      label,
      name: () => (labelCounts.get(label) === 1 ? `"${label}"` : `"${label}" #${number}`),
      run: () => runFake(`the function of "${label}"`, run),
      roundTrip: options.roundTrip,
      // A retry of the outbox must get through, and any `later` may be a part of it.
      mayFail: options.mayFail && outboxRetries.every(({ isOver }) => isOver),
    });
  }

  function chooseSideEffect(real: SideEffect, stub: Stub | undefined): SideEffect {
    return (params, context) => {
      const attempt = attemptOf(context) as Attempt;
      const { call } = attempt;
      const number = context.attempt;
      // The outbox retries without end, and so would a schedule, unless the retry gets through.
      const mustGetThrough = !!call.delivery && number > 1;
      if (mustGetThrough) {
        call.stopTimer?.();
        outboxRetries.push(attempt);
      }
      if (!stub) return runReal(attempt, () => real(params, context));

      const { type } = call.definition;
      const nameOfCall = journal.nameOf(call.requestId);
      const subject = number > 1 ? `Attempt ${number}` : 'The work';
      return work.add({
        kind: type,
        label: type,
        name: (wasGivenUp) =>
          `${subject} of ${nameOfCall()},${wasGivenUp ? ' which the app has given up on,' : ''}`,
        isGivenUp: () => !!attempt.isOver,
        run: () => runFake(stub.name, () => stub.fake(params, context)),
        roundTrip: stub.options.roundTrip,
        mayFail: stub.options.mayFail && !mustGetThrough,
      });
    };
  }

  function withJournal(middleware: TestMiddleware): TestMiddleware {
    const outer: SpudMiddleware = (store) => (next) => {
      stores.add(store);
      const handle = middleware(store)((action) => {
        journal.record(action);
        const assertion = !spudOf(action)?.requestId && guarded(() => failedAssertionIn(action));
        if (assertion) blameAsFallback('the app caught a failed assertion', assertion);
        return next(action);
      });
      return (action) => {
        try {
          return isRequest(action) ? journal.recordRequest(action, handle) : handle(action);
        } catch (thrown) {
          // A thunk's `catch` would take a reducer's or a subscriber's error for a failed request.
          if (isBug(thrown)) blameAsFallback('a dispatch threw', thrown);
          throw thrown;
        }
      };
    };
    return Object.assign(outer, { stub: middleware.stub });
  }

  function createTestMiddleware(options: SpudMiddlewareOptions = {}): TestMiddleware {
    checkMiddlewareOptions(options, 'createTestMiddleware');
    function onError(cause: unknown, info: ErrorInfo): unknown {
      if (info.source !== 'sideEffect' || isBug(cause)) {
        world.blame(`a bug reached onError (${info.source} error in ${info.type})`, cause);
      }
      return overhear(
        () => options.onError?.(cause, info),
        (thrown) => blameCaught('onError threw', thrown),
      );
    }
    // The back-off has no jitter, so that every run is the same.
    const seams = { setTimer: clock.setTimer, random: () => 1, onOutboxError };
    return withJournal(buildTestMiddleware({ ...options, onError }, seams, chooseSideEffect));
  }

  const world: World = {
    tools: { later, createTestMiddleware },
    work,
    clock,
    journal,
    fault: undefined,
    isOver: false,
    blame: (summary, cause) => void (world.fault ??= { summary, cause }),
    nextMove: () => new Promise((resolve) => (onNewMove = resolve)),
    cancelCalls: () => stores.forEach((store) => guarded(() => store.dispatch(cancelAll()))),
  };
  return world;
}
