// For `timers: true`: stand-ins for the global timer functions, which run on a virtual clock.
import { assertFunction } from '../checks/check.js';
import { A_TIME } from '../checks/rules.js';
import { ignore } from '../checks/untrusted.js';
import type { StopTimer } from '../middleware/runtime.js';
import type { GlobalTimer, VirtualClock } from './virtualClock.js';

export interface GlobalTimers {
  /** Replaces the globals, and gives the function that puts them back. */
  install: () => () => void;
  /** Begins a schedule. The timers of the one before never fire. */
  runOn: (clock: VirtualClock) => void;
}

type Callback = (...args: unknown[]) => unknown;
type StandIn = (args: unknown[], real: Callback) => unknown;

/** Far above the runtime's own ids, so that a `clear` function can tell whose timer it was given. */
const FIRST_ID = 2 ** 30;
const FRAME_TIME = 16;

export function createGlobalTimers(): GlobalTimers {
  const startDate = Date.now();
  const hasHandles = givesHandles();
  const stops = new Map<number, StopTimer>();
  let clock: VirtualClock;
  let nextId = FIRST_ID;

  function start(kind: GlobalTimer, callback: unknown, delay: unknown, args: unknown[]): unknown {
    assertFunction(callback, `the callback of ${kind}`);
    const id = nextId++;
    // As in every runtime, a delay that is missing or out of range is the shortest.
    const time = A_TIME(Number(delay)) === true ? Math.floor(Number(delay)) : 0;
    function restartTimer(): void {
      stops.get(id)?.();
      stops.set(id, clock.setTimer(fire, time, kind));
    }
    function fire(): void {
      if (kind === 'setInterval') restartTimer();
      (callback as Callback)(...(kind === 'requestAnimationFrame' ? [clock.now()] : args));
    }
    restartTimer();
    // A handle's `refresh` does nothing once its timer is cleared.
    return hasHandles ? new Handle(id, () => stops.has(id) && restartTimer()) : id;
  }

  function clear(handle: unknown, clearReal: Callback): void {
    const id = Number(handle instanceof Handle || typeof handle !== 'object' ? handle : NaN);
    if (id >= FIRST_ID && id < nextId) {
      stops.get(id)?.();
      stops.delete(id);
    } else {
      clearReal(handle);
    }
  }

  function install(): () => void {
    const undos: (() => void)[] = [];
    let isInstalled = true;

    function replace(owner: object, name: string, virtual: StandIn): void {
      const functions = owner as Record<string, Callback | undefined>;
      const real = functions[name];
      if (!real) return;
      // A module that was loaded meanwhile may keep the stand-in for good.
      functions[name] = (...args) => (isInstalled ? virtual(args, real) : real(...args));
      undos.push(() => (functions[name] = real));
    }

    for (const kind of ['setTimeout', 'setInterval'] as const) {
      replace(globalThis, kind, ([callback, delay, ...args]) => start(kind, callback, delay, args));
    }
    // Redux Toolkit's batching races a frame against a timer. A real frame would win only in some runs.
    replace(globalThis, 'requestAnimationFrame', ([callback]) =>
      start('requestAnimationFrame', callback, FRAME_TIME, []),
    );
    for (const name of ['clearTimeout', 'clearInterval', 'cancelAnimationFrame']) {
      replace(globalThis, name, ([handle], real) => clear(handle, real));
    }
    replace(Date, 'now', () => startDate + clock.now());

    return () => {
      isInstalled = false;
      for (const undo of undos) undo();
    };
  }

  return {
    install,
    runOn(next) {
      clock = next;
      stops.clear();
    },
  };
}

/** Node's `setTimeout` gives an object, and a browser's a number. */
function givesHandles(): boolean {
  const probe: unknown = setTimeout(ignore);
  clearTimeout(probe as number);
  return typeof probe === 'object';
}

/** What code may use of Node's `Timeout`. A virtual timer never keeps the process alive. */
class Handle {
  private isReferenced = true;

  constructor(
    private readonly id: number,
    private readonly restart: () => void,
  ) {}

  ref(): this {
    this.isReferenced = true;
    return this;
  }

  unref(): this {
    this.isReferenced = false;
    return this;
  }

  hasRef(): boolean {
    return this.isReferenced;
  }

  refresh(): this {
    this.restart();
    return this;
  }

  valueOf(): number {
    return this.id;
  }
}
