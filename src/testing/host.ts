// What an exploration takes from the runtime around it: its event loop, its unhandled rejections
// and, if asked, its timers. All of it is given back at the end.
import { guarded, ignore } from '../checks/untrusted.js';
import { createGlobalTimers } from './globalTimers.js';
import type { VirtualClock } from './virtualClock.js';

type Blame = (summary: string, cause: unknown) => void;

interface Schedule {
  clock: VirtualClock;
  blame: Blame;
}

export interface Host {
  /** From now on, timers and unhandled rejections belong to this schedule. */
  enter: (schedule: Schedule) => void;
  /** Lets every promise callback run, and every unhandled rejection be heard. */
  drain: () => Promise<void>;
  close: () => void;
}

type Undo = () => void;
type OnRejection = (reason: unknown) => void;

interface NodeProcess {
  versions?: { node?: string };
  getBuiltinModule?: (name: string) => unknown;
  rawListeners: (event: string) => OnRejection[];
  on: (event: string, listener: OnRejection) => void;
  off: (event: string, listener: OnRejection) => void;
}

const platform = globalThis as Partial<Pick<Window, 'addEventListener' | 'removeEventListener'>> & {
  MessageChannel?: typeof MessageChannel;
  process?: NodeProcess;
};

/** Explorations that run side by side take turns, and the one whose turn it is holds the globals. */
let lastTurn = Promise.resolve();
let holder: { host: Host; blame: Blame; giveBack: Undo } | undefined;

function giveBackGlobals(): void {
  holder?.giveBack();
  holder = undefined;
}

/** Fails whichever schedule is running, and says whether one is. */
export function blameRunningSchedule(summary: string, cause: unknown): boolean {
  holder?.blame(summary, cause);
  return !!holder;
}

export function createHost(takesTimers: boolean): Host {
  const eventLoop = openEventLoop();
  const process = findNodeProcess();
  const timers = takesTimers ? createGlobalTimers() : undefined;
  let schedule: Schedule | undefined;
  const blame: Blame = (summary, cause) => schedule?.blame(summary, cause);

  function onRejection(cause: unknown): void {
    blame('a promise had an unhandled rejection', cause);
  }

  function takeGlobals(): void {
    if (holder?.host === host) return;
    giveBackGlobals();
    const stopHearing = process ? hearInNode(process, onRejection) : hearInBrowser(onRejection);
    const restoreTimers = timers?.install();
    holder = { host, blame, giveBack: () => (stopHearing(), restoreTimers?.()) };
  }

  async function takeTurn(): Promise<void> {
    await eventLoop.nextTask();
    // A browser tells of a rejection in a task of its own, which comes after that one.
    if (!process) await eventLoop.nextTask();
    takeGlobals();
  }

  const host: Host = {
    enter(next) {
      schedule = next;
      timers?.runOn(next.clock);
    },
    drain() {
      const turn = lastTurn.then(takeTurn);
      lastTurn = turn.catch(ignore);
      return turn;
    },
    close() {
      eventLoop.close();
      if (holder?.host === host) giveBackGlobals();
    },
  };
  return host;
}

const nodeModule = <Module>(name: string): Module | undefined =>
  platform.process?.getBuiltinModule?.(name) as Module | undefined;

const TURNS_WITHOUT_A_CHANNEL = 1000;

async function runPromiseCallbacks(): Promise<void> {
  for (let turn = 0; turn < TURNS_WITHOUT_A_CHANNEL; turn++) await Promise.resolve();
}

/** A message arrives after all promise callbacks, and no library of fake timers holds it back. */
function openEventLoop(): { nextTask: () => Promise<void>; close: Undo } {
  // jsdom hides Node's.
  const Channel =
    platform.MessageChannel ?? nodeModule<typeof platform>('node:worker_threads')?.MessageChannel;
  if (!Channel) return { nextTask: runPromiseCallbacks, close: ignore };

  const { port1, port2 } = new Channel();
  let onMessage = ignore;
  port1.onmessage = () => onMessage();
  return {
    nextTask: () =>
      new Promise((resolve) => {
        onMessage = resolve;
        port2.postMessage(0);
      }),
    close: () => port1.close(),
  };
}

/** Jest gives a test a copy of `process`, which hears nothing. The main context has the real one. */
function findNodeProcess(): NodeProcess | undefined {
  if (!platform.process?.versions?.node) return undefined;
  const vm = nodeModule<{ runInThisContext: (code: string) => NodeProcess }>('node:vm');
  return guarded(() => vm?.runInThisContext('process')) ?? platform.process;
}

/** A test runner's own listener would fail the test without the schedule, so it steps aside. */
function hearInNode(process: NodeProcess, onRejection: OnRejection): Undo {
  const event = 'unhandledRejection';
  const others = process.rawListeners(event);
  for (const other of others) process.off(event, other);
  process.on(event, onRejection);
  return () => {
    process.off(event, onRejection);
    for (const other of others) process.on(event, other);
  };
}

function hearInBrowser(onRejection: OnRejection): Undo {
  function listener(event: PromiseRejectionEvent): void {
    event.preventDefault();
    event.stopImmediatePropagation();
    onRejection(event.reason);
  }
  platform.addEventListener?.('unhandledrejection', listener, { capture: true });
  return () => platform.removeEventListener?.('unhandledrejection', listener, { capture: true });
}
