// The one place that retries the storage. The rest of the outbox sees a storage that works, if slowly,
// or one that is broken. It is broken once a job has not succeeded within ten seconds, and works again
// when a job of that kind does.
import { ignore } from '../checks/untrusted.js';
import { createTimeoutError } from '../errors/interruptions.js';
import { getOrAdd } from '../getOrAdd.js';
import { backOff, type StopTimer } from '../middleware/delivery.js';
import type { OutboxErrorInfo } from './options.js';
import { createLatch, setPatientTimer } from './timers.js';

const PATIENCE = 10_000;
const LONGEST_BACK_OFF = 30_000;

export const DISCONNECT = /* @__PURE__ */ Symbol();

/** An `OutboxStorage`, or the default one, which also keeps values that are not strings. */
export interface RawStorage {
  getAllKeys(): readonly string[] | PromiseLike<readonly string[]>;
  getItem(key: string): unknown;
  setItem(key: string, value: never): unknown;
  removeItem(key: string): unknown;
  /** Only the default storage has it. It is called after a fault, since a connection can die silently. */
  [DISCONNECT]?: () => void;
}

export type Report = (error: unknown, step: OutboxErrorInfo['step'], id?: string) => void;

/** Work for the storage, which is tried until it succeeds or is stopped. */
export interface Job<Result = unknown> {
  step: 'read' | 'store' | 'remove';
  /** The write that it concerns. */
  id?: string | undefined;
  run: (storage: RawStorage) => Result | PromiseLike<Result>;
  onSuccess?: ((result: Result) => void) | undefined;
  /** After each try that failed, or that did not answer in time. */
  onFailure?: (() => void) | undefined;
}

export interface Storage {
  /** Returns the way to stop the job. */
  keepTrying: <Result>(job: Job<Result>) => () => void;
  /** A job that stores or removes a key. It replaces any earlier one for that key. */
  change: (key: string, job: Job) => void;
  /** Whether a change of this key has yet to succeed, or could still be undone by a late answer. */
  isChanging: (key: string) => boolean;
  /** Waits for a write's store, and then for the reads and removals under way. If broken, it waits for nothing. */
  settle: (whenSaved: Promise<void> | undefined) => Promise<void>;
  isIdle: () => boolean;
}

/** The newest change of one key. It is kept for as long as an older try may still take effect. */
interface KeyChange {
  job: Job;
  stop: () => void;
  hasBegun?: boolean;
  hasSucceeded?: boolean;
  unansweredTries: number;
}

/** Without `hasClock`, as in the race explorer, a job gets one try and no timer. */
export function createStorage(raw: RawStorage, report: Report, hasClock: boolean): Storage {
  const setTimer: typeof setPatientTimer = hasClock ? setPatientTimer : () => ignore;
  const brokenSteps = new Set<Job['step']>();
  /** One promise for each read and removal, until it succeeds or is overdue. */
  const awaited = new Set<Promise<void>>();
  const waiters = new Set<() => void>();
  const changes = new Map<string, KeyChange>();
  let jobCount = 0;
  let lastTry: Promise<void> = Promise.resolve();

  function keepTrying<Result>(job: Job<Result>): () => void {
    const { step } = job;
    const [whenSettled, markSettled] = createLatch();
    let failures = 0;
    let isOver = false;
    let stopBackOff: StopTimer | undefined;
    let stopPatience: StopTimer | undefined;

    function stopAwaiting(): void {
      awaited.delete(whenSettled);
      markSettled();
    }

    function markBroken(): void {
      brokenSteps.add(step);
      stopAwaiting();
      for (const resume of waiters) resume();
    }

    function stop(): void {
      if (!isOver) jobCount--;
      isOver = true;
      stopBackOff?.();
      stopPatience?.();
      stopAwaiting();
    }

    function fail(error: unknown, timeTaken: number): void {
      raw[DISCONNECT]?.();
      // While the storage cannot be read, each new read meets the same fault.
      const isNews = !failures++ && (step !== 'read' || !brokenSteps.has(step));
      if (isNews) report(error, step, job.id);
      if (timeTaken >= PATIENCE || !hasClock) markBroken();
      if (isOver) return;
      // Sending does not wait for a store that has failed.
      if (step !== 'store') stopPatience ??= setTimer(markBroken, PATIENCE - timeTaken);
      stopBackOff = setTimer(queueTry, backOff(failures, LONGEST_BACK_OFF, 1), true);
      job.onFailure?.();
    }

    /** Calls `next` when the storage has answered, or has taken too long. */
    function tryOnce(next: () => void): void {
      if (isOver) return next();
      const beganAt = Date.now();
      let hasTimedOut = false;

      function timeOut(): void {
        hasTimedOut = true;
        next();
        fail(createTimeoutError('The storage', PATIENCE), PATIENCE);
      }

      const stopTimeout = setTimer(timeOut, PATIENCE, true);
      void new Promise<Result>((resolve) => resolve(job.run(raw))).then(
        (result) => {
          stopTimeout();
          next();
          brokenSteps.delete(step);
          if (isOver) return;
          stop();
          job.onSuccess?.(result);
        },
        (error) => {
          stopTimeout();
          next();
          // The clock may have jumped either way, which must not cut the wait short or prolong it.
          const timeTaken = Date.now() - beganAt;
          if (!hasTimedOut) fail(error, timeTaken > 0 && timeTaken < PATIENCE ? timeTaken : 0);
        },
      );
    }

    function queueTry(): void {
      // IndexedDB applies overlapping operations in order. An app's storage may not.
      const isIndexedDb = DISCONNECT in raw;
      if (isIndexedDb) tryOnce(ignore);
      else lastTry = lastTry.then(() => new Promise(tryOnce));
    }

    jobCount++;
    if (step !== 'store') awaited.add(whenSettled);
    queueTry();
    return stop;
  }

  function change(key: string, job: Job): void {
    const newest = getOrAdd<string, KeyChange>(changes, key, () => ({
      job,
      stop: ignore,
      unansweredTries: 0,
    }));

    async function run(): Promise<void> {
      newest.hasBegun = true;
      newest.unansweredTries++;
      try {
        await job.run(raw);
        if (newest.job === job) newest.hasSucceeded = true;
      } finally {
        newest.unansweredTries--;
        // This try may have taken effect after the change that replaced it, so that one runs again.
        if (newest.job !== job && newest.hasBegun) change(key, newest.job);
        if (newest.hasSucceeded && !newest.unansweredTries) changes.delete(key);
      }
    }

    newest.stop();
    newest.job = job;
    newest.hasBegun = newest.hasSucceeded = false;
    newest.stop = keepTrying({ ...job, run });
  }

  async function settle(whenSaved: Promise<void> | undefined): Promise<void> {
    if (brokenSteps.size) return;
    const [whenResumed, resume] = createLatch();
    waiters.add(resume);
    void Promise.resolve(whenSaved)
      .then(() => Promise.all(awaited))
      .then(resume);
    await whenResumed;
    waiters.delete(resume);
  }

  return {
    keepTrying,
    change,
    isChanging: (key) => changes.has(key),
    settle,
    isIdle: () => !jobCount && !changes.size,
  };
}
