import type { MiddlewareAPI } from 'redux';
import { isRequest } from '../actions/link.js';
import { cancelAll } from '../actions/storeCommands.js';
import { check } from '../checks/check.js';
import { A_NAME } from '../checks/rules.js';
import { guarded } from '../checks/untrusted.js';
import { isTransient } from '../errors/isTransient.js';
import { attemptOf } from '../middleware/attempt.js';
import type { Attempt } from '../middleware/runtime.js';
import {
  checkMiddlewareOptions,
  type ErrorInfo,
  type SpudMiddleware,
  type SpudMiddlewareOptions,
} from '../middleware/spudMiddleware.js';
import {
  buildTestMiddleware,
  checkMove,
  type MoveOptions,
  type SideEffect,
  type TestMiddleware,
} from './createTestMiddleware.js';
import { createJournal, type Journal } from './journal.js';
import { createPendingWork, type Move } from './pendingWork.js';
import { createVirtualClock } from './virtualClock.js';

/** What `setUp` is given. Both functions belong to one schedule. */
export interface RaceTools {
  /** Its stubs end by moves, and its timers are on the virtual clock. */
  readonly createTestMiddleware: (options?: SpudMiddlewareOptions) => TestMiddleware;
  /** A promise that ends by a move, with what `run` gives then. For a fake API. */
  readonly later: <Result>(
    label: string,
    run: () => Result | PromiseLike<Result>,
    options?: MoveOptions,
  ) => Promise<Result>;
}

/** Why a schedule failed. */
export interface Fault {
  /** Completes "redux-spud: …". */
  summary: string;
  cause: unknown;
}

/** All that surrounds the stores of one schedule. */
export interface World {
  tools: RaceTools;
  journal: Journal;
  /** The first one. */
  fault: Fault | undefined;
  moves: () => Move[];
  /** Aborts what is still in flight. */
  cancelCalls: () => void;
}

export function createWorld(): World {
  const clock = createVirtualClock();
  const work = createPendingWork();
  const journal = createJournal();
  const stores = new Set<MiddlewareAPI>();

  function later<Result>(
    label: string,
    run: () => Result | PromiseLike<Result>,
    options: MoveOptions = {},
  ): Promise<Result> {
    check(label, A_NAME, 'the label of later', 'Name what is awaited');
    checkMove(run, options, 'later');
    return work.add({ ...options, kind: 'later', name: () => `"${label}"`, run });
  }

  function endingByMove(fake: SideEffect, options: MoveOptions): SideEffect {
    return (params, context) => {
      const { call, number } = attemptOf(context) as Attempt;
      function name(): string {
        const note = attemptOf(context)?.isOver ? ', which the app has given up on,' : ',';
        return `${number > 1 ? `Attempt ${number}` : 'The work'} of ${journal.nameOf(call.requestId)}${note}`;
      }
      return work.add({
        ...options,
        kind: call.definition.type,
        name,
        run: () => fake(params, context),
      });
    };
  }

  function journaled(middleware: TestMiddleware): TestMiddleware {
    const outer: SpudMiddleware = (store) => (next) => {
      stores.add(store);
      const handle = middleware(store)((action) => (journal.record(action), next(action)));
      return (action) =>
        isRequest(action) ? journal.recordRequest(action, handle) : handle(action);
    };
    return Object.assign(outer, { stub: middleware.stub });
  }

  function createMiddleware(options: SpudMiddlewareOptions = {}): TestMiddleware {
    checkMiddlewareOptions(options, 'createTestMiddleware');
    function onError(cause: unknown, info: ErrorInfo): unknown {
      if (info.source !== 'sideEffect' || isBug(cause)) {
        world.fault ??= {
          summary: `a bug reached onError (${info.source} error in ${info.type})`,
          cause,
        };
      }
      return options.onError?.(cause, info);
    }
    // The back-off has no jitter, so that every run is the same.
    const seams = { setTimer: clock.setTimer, random: () => 1 };
    return journaled(buildTestMiddleware({ ...options, onError }, seams, endingByMove));
  }

  const world: World = {
    tools: { createTestMiddleware: createMiddleware, later },
    journal,
    fault: undefined,
    moves: () => [...work.moves(), ...clock.moves()],
    cancelCalls: () => stores.forEach((store) => guarded(() => store.dispatch(cancelAll()))),
  };
  return world;
}

/** Tells a mistake in the code, or a failed assertion, from a failure that a scenario intends. */
export function isBug(thrown: unknown): boolean {
  const { name, message, matcherResult } = Object(thrown) as Record<string, unknown>;
  if (matcherResult || String(message).startsWith('redux-spud:')) return true;
  return /^(Type|Reference|Assertion)Error$/.test(String(name)) && !isTransient(thrown);
}
