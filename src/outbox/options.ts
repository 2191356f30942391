// What an app gives to `createOutbox`, and what it gets.
import type { Middleware } from 'redux';
import { OWNER, type Definition } from '../actions/link.js';
import { RETRY_RULES, type RetryOptions } from '../actions/options.js';
import { isAsyncAction } from '../bindings/arguments.js';
import type { Bindable, FailureOfAction, LooseAction } from '../bindings/handle.js';
import { check, checkOptions, mistake } from '../checks/check.js';
import { A_FUNCTION, countFrom, isRecord, oneOf, type Rule } from '../checks/rules.js';
import type { SerializedError } from '../errors/serializeError.js';

/** Keeps strings by key. `localStorage` needs a `getAllKeys`. React Native's AsyncStorage has all four. */
export interface OutboxStorage {
  getAllKeys(): readonly string[] | PromiseLike<readonly string[]>;
  getItem(key: string): string | null | undefined | PromiseLike<string | null | undefined>;
  setItem(key: string, value: string): unknown;
  removeItem(key: string): unknown;
}

export interface OutboxErrorInfo {
  /**
   * What the outbox could not do. `'restore'` is dispatching a stored write. `'list'` is updating the
   * reducer's list, or asking `canSend` about a listed write.
   */
  step: 'read' | 'store' | 'remove' | 'restore' | 'list';
  /** The write, where the fault concerns one. */
  id?: string | undefined;
}

export interface OutboxOptions {
  /** The async actions whose calls are kept until they are sent. */
  actions: readonly Bindable[];
  /**
   * Who is logged in, or `null`. A write is sent only while the user who made it is the owner.
   *
   * @example
   * owner: (state: RootState) => state.user?.id ?? null
   */
  owner?: { select(state: unknown): string | number | null }['select'] | undefined;
  /** Default: IndexedDB. */
  storage?: OutboxStorage | undefined;
  /** Raise it when the params or the type of a write change. Default: 1. */
  version?: number | undefined;
  /** Turns a write that an older `version` stored into one of today's. */
  migrate?:
    | ((write: { type: string; params: unknown; version: number }) => {
        type: string;
        params: unknown;
      })
    | undefined;
  /**
   * Changes which failures are tried again, or how soon.
   *
   * @example
   * retry: { when: (error, attempt, byDefault) => byDefault || isLocked(error) }
   */
  retry?:
    | {
        when?: ((error: unknown, attempt: number, byDefault: boolean) => boolean) | undefined;
        delay?: RetryOptions['delay'];
      }
    | undefined;
  /**
   * Asked before each attempt, and again when the state changes. While it says no, that write waits,
   * and so do those behind it.
   *
   * @example
   * canSend: (state: RootState) => !state.settings.isPaused
   */
  canSend?: { ask(state: unknown, write: FullWrite): boolean }['ask'] | undefined;
  /** With `'scope'`, a write waits only for older writes of its own `scope`. Default: `'all'`. */
  order?: 'all' | 'scope' | undefined;
  /** Lets params hold a `File` or a `Blob`, up to 100 MB in one write. It needs the default storage. */
  files?: true | undefined;
  /** Hears each fault of the storage or of a stored write. The default logs them. */
  onError?: ((error: unknown, info: OutboxErrorInfo) => unknown) | undefined;
}

/** One write, as `outbox.reducer` lists it. */
export interface OutboxWrite {
  /** Its `requestId`. */
  id: string;
  type: string;
  params: unknown;
  status: 'storing' | 'waiting' | 'sending' | 'refused';
  /** How often it has been sent, since this tab took it on or since it was retried. */
  attempts: number;
  /** Why it was refused, or why its last attempt failed. An action with `mapError` has what that made. */
  error?: SerializedError;
  /** When it was dispatched, in milliseconds. Every listed write has this and `isStored`. */
  createdAt?: number;
  /** Whether a reload would keep it. */
  isStored?: boolean;
}

/** What stands in for a `File` in actions and in the list. A `Blob` has no name and no date. */
export interface FileDescription {
  name?: string;
  type: string;
  size: number;
  lastModified?: number;
}

type WithoutFiles<Value> = Value extends { size: number; arrayBuffer: unknown }
  ? FileDescription
  : Value extends Date
    ? Value
    : { [Name in keyof Value]: WithoutFiles<Value[Name]> };

interface WriteOf<Type, Params> {
  id: string;
  type: Type;
  params: Params;
  attempts: number;
  createdAt: number;
  isStored: boolean;
}

/** A write of one of these actions. Testing `type` gives its params, and `status` its error. */
export type ListedWrite<Action extends Bindable> = Action extends unknown
  ? WriteOf<Action['type'], WithoutFiles<ReturnType<Action['cycle']>['payload']>> &
      (
        | { status: 'refused'; error: FailureOfAction<Action> }
        | { status: 'storing' | 'waiting' | 'sending'; error?: FailureOfAction<Action> }
      )
  : never;

/** An `OutboxWrite` as the outbox makes it today. */
export type FullWrite = OutboxWrite & WriteOf<string, unknown>;

export type OutboxCommand<Name extends string> = {
  type: `@@redux-spud/outbox/${Name}`;
  payload?: string;
};

export interface Outbox {
  /** Goes before `spudMiddleware`. */
  readonly middleware: Middleware;
  /** Optional. Lists the owner's writes that this tab has, oldest first. */
  readonly reducer: (state: OutboxWrite[] | undefined, action: { type: string }) => OutboxWrite[];
  /**
   * The same reducer, typed as a list of these actions' writes.
   *
   * @example
   * combineReducers({ notes, outbox: outbox.reducerFor([addNote, removeNote]) });
   */
  // `createOutbox` cannot infer this itself. Were it generic, an option that names the store or its
  // state would be a circular type.
  readonly reducerFor: <Action extends Bindable>(
    actions: readonly Action[],
  ) => (
    state: ListedWrite<Action>[] | undefined,
    action: { type: string },
  ) => ListedWrite<Action>[];
  /** An action that sends now. It ends a back-off or a debounce, and resumes after `clearAll()`. */
  readonly flush: () => OutboxCommand<'flush'>;
  /** An action that sends a refused write again or, without `id`, every refused one. */
  readonly retry: (id?: string) => OutboxCommand<'retry'>;
  /** An action that drops one write, even if it still waits or, without `id`, every refused one. */
  readonly discard: (id?: string) => OutboxCommand<'discard'>;
}

const STORAGE_METHODS = ['getAllKeys', 'getItem', 'setItem', 'removeItem'];

const OUTBOX_RULES: Record<keyof OutboxOptions, Rule> = {
  actions: (value) =>
    (Array.isArray(value) && value.every(isAsyncAction)) || 'an array of async actions',
  owner: A_FUNCTION,
  storage: (value) =>
    (isRecord(value) && STORAGE_METHODS.every((name) => value[name])) ||
    `an object with ${STORAGE_METHODS.join(', ')}`,
  version: /* @__PURE__ */ countFrom(1),
  migrate: A_FUNCTION,
  retry(value, subject = '"retry"') {
    checkOptions(value, { when: RETRY_RULES.when, delay: RETRY_RULES.delay }, subject);
    return true;
  },
  canSend: A_FUNCTION,
  order: /* @__PURE__ */ oneOf(['all', 'scope']),
  files: /* @__PURE__ */ oneOf([true]),
  onError: A_FUNCTION,
};

/** Checks the options, and returns their actions by type. */
export function checkOutboxOptions(options: OutboxOptions): Map<string, LooseAction> {
  checkOptions(options, OUTBOX_RULES, 'createOutbox');
  check(options.actions, OUTBOX_RULES.actions, 'option "actions" of createOutbox', 'Add it');
  const { files, storage } = options;
  if (files && storage) {
    throw mistake('"files" beside a "storage"', 'left out', files, "Store the file's URI instead");
  }
  const actions = options.actions as unknown as (LooseAction & { [OWNER]: Definition })[];
  for (const { type, [OWNER]: definition } of actions) {
    const { mapParams } = definition.options;
    if (mapParams && !files)
      throw mistake(`"mapParams" of ${type}`, 'left out', mapParams, 'The outbox stores params');
  }
  return new Map(actions.map((action) => [action.type, action]));
}
