// All that surrounds the app in one schedule: the tools that `setUp` gets, and the moves they make.
import type { MiddlewareAPI } from 'redux';
import { isRequest } from '../actions/link.js';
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
import { isBug } from './bugs.js';
import {
  buildTestMiddleware,
  checkFake,
  type MoveOptions,
  type SideEffect,
  type Stub,
  type TestMiddleware,
} from './createTestMiddleware.js';
import { createJournal, type Journal } from './journal.js';
import { createPendingWork, type PendingWork } from './pendingWork.js';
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
}

export function createWorld(): World {
  let onNewMove = ignore;
  const work = createPendingWork(() => onNewMove());
  const clock = createVirtualClock(() => onNewMove());
  const journal = createJournal();
  const stores = new Set<MiddlewareAPI>();
  const labelCounts = new Map<string, number>();
  const outboxRetries: Attempt[] = [];

  function later<Result>(
    label: string,
    run: () => Result | PromiseLike<Result>,
    options: MoveOptions = {},
  ): Promise<Result> {
    check(label, A_NAME, 'the label of later', 'Name what is awaited');
    checkFake(run, options, 'later');
    const number = (labelCounts.get(label) ?? 0) + 1;
    labelCounts.set(label, number);
    return work.add({
      kind: 'later',
      label,
      name: () => (labelCounts.get(label) === 1 ? `"${label}"` : `"${label}" #${number}`),
      run,
      roundTrip: options.roundTrip,
      // Nothing tells which call a `later` works for, so it may be working for any open retry.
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
      if (!stub) return real(params, context);

      const { type } = call.definition;
      const nameOfCall = journal.nameOf(call.requestId);
      const subject = number > 1 ? `Attempt ${number}` : 'The work';
      return work.add({
        kind: type,
        label: type,
        name: (wasGivenUp) =>
          `${subject} of ${nameOfCall()},${wasGivenUp ? ' which the app has given up on,' : ''}`,
        isGivenUp: () => !!attempt.isOver,
        run: () => stub.fake(params, context),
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
        return next(action);
      });
      return (action) =>
        isRequest(action) ? journal.recordRequest(action, handle) : handle(action);
    };
    return Object.assign(outer, { stub: middleware.stub });
  }

  function createTestMiddleware(options: SpudMiddlewareOptions = {}): TestMiddleware {
    checkMiddlewareOptions(options, 'createTestMiddleware');
    function onError(cause: unknown, info: ErrorInfo): unknown {
      if (info.source !== 'sideEffect' || isBug(cause)) {
        world.blame(`a bug reached onError (${info.source} error in ${info.type})`, cause);
      }
      return options.onError?.(cause, info);
    }
    // The back-off has no jitter, so that every run is the same.
    const seams = { setTimer: clock.setTimer, random: () => 1 };
    return withJournal(buildTestMiddleware({ ...options, onError }, seams, chooseSideEffect));
  }

  const world: World = {
    tools: { later, createTestMiddleware },
    work,
    clock,
    journal,
    fault: undefined,
    blame: (summary, cause) => void (world.fault ??= { summary, cause }),
    nextMove: () => new Promise((resolve) => (onNewMove = resolve)),
    cancelCalls: () => stores.forEach((store) => guarded(() => store.dispatch(cancelAll()))),
  };
  return world;
}
