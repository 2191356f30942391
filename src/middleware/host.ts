import type { MiddlewareAPI } from 'redux';
import type { Definition } from '../actions/link.js';
import type { ContextDispatch } from '../actions/sideEffect.js';
import { ignore } from '../checks/guarded.js';

/** Where an error came from. `'store'` is a reducer, a subscriber or another middleware. */
export type ErrorSource = 'sideEffect' | 'store' | 'listener' | 'condition' | 'mapError' | 'retry';

export interface ErrorInfo {
  source: ErrorSource;
  /** The async action's type or, for a listener, the type of the action that it heard. */
  type: string;
}

export interface SpudMiddlewareOptions {
  /** Handed to every side effect and `condition`. */
  extra?: unknown;
  /** Gets each failure and each bug as it was thrown. The default logs all but `'sideEffect'`. */
  onError?: ((error: unknown, info: ErrorInfo) => unknown) | undefined;
}

/** Why the library set a timer. */
export type TimerPurpose = 'debounce' | 'maxWait' | 'timeout' | 'retry' | 'waitFor' | 'delay';

export type StopTimer = () => void;

/** The parts of the outside world that a test may replace. */
export interface Seams {
  setTimer: (fire: () => void, time: number, purpose: TimerPurpose, type?: string) => StopTimer;
  /** For the back-off's jitter. */
  random: () => number;
  sideEffectOf: (definition: Definition) => Definition['sideEffect'];
}

/** What calls need from a store and its surroundings. */
export interface Host extends Seams {
  dispatch: ContextDispatch;
  getState: () => unknown;
  extra: unknown;
  report: (error: unknown, source: ErrorSource, type: string) => void;
}

function logError(error: unknown, { source, type }: ErrorInfo): void {
  if (source !== 'sideEffect') console.error(`redux-spud: ${source} error in ${type}:`, error);
}

export function setRealTimer(fire: () => void, time: number): StopTimer {
  const timer = setTimeout(fire, time);
  return () => clearTimeout(timer);
}

export function createHost(
  store: MiddlewareAPI,
  { extra, onError = logError }: SpudMiddlewareOptions,
): Host {
  return {
    dispatch: store.dispatch as ContextDispatch,
    getState: (): unknown => store.getState(),
    extra,
    report(error, source, type) {
      // The promise absorbs a throw as well as a rejection.
      new Promise((resolve) => resolve(onError(error, { source, type }))).catch(ignore);
    },
    setTimer: setRealTimer,
    random: () => Math.random(),
    sideEffectOf: (definition) => definition.sideEffect,
  };
}
