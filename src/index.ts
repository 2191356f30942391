export { createAsyncAction } from './actions/createAsyncAction.js';
export { createAsyncActions } from './actions/createAsyncActions.js';
export { createLifecycle } from './actions/createLifecycle.js';
export { isPhase } from './actions/recognize.js';
export { cancelAll, clearAll } from './actions/storeCommands.js';
export { fetchJson } from './adapters/fetchJson/fetchJson.js';
export { fromThunk } from './adapters/fromThunk.js';
export { spreadArgs } from './adapters/spreadArgs.js';
export { streamed } from './adapters/streamed.js';
export { validated, withValidation } from './adapters/validation.js';
export { bindAsyncActions, isLoading } from './bindings/bindAsyncActions.js';
export { ensureLoaded } from './bindings/ensureLoaded.js';
export { listen, waitFor } from './bindings/listen.js';
export { whenIdle } from './bindings/whenIdle.js';
export { HttpError } from './errors/refusals.js';
export { isAbortError } from './errors/interruptions.js';
export { isTransient } from './errors/isTransient.js';
export { serializeError } from './errors/serializeError.js';
export { ValidationError } from './errors/refusals.js';
export { createSpudMiddleware, spudMiddleware } from './middleware/spudMiddleware.js';
export { selectConfirmed, withOptimisticUpdates } from './optimistic/withOptimisticUpdates.js';
export { createAction } from './plain/createAction.js';
export { createActions } from './plain/createActions.js';
export { isAnyOf, isType } from './plain/matchers.js';
export { AsyncStatus } from './status/asyncState.js';
export { asyncStatusReducer } from './status/asyncStatusReducer.js';
export { restoreAsyncStatus, mergeAsyncStatus } from './status/savedStatus.js';
export {
  createAsyncSelectors,
  selectAsyncState,
  selectIsLoading,
  selectKeyStates,
} from './status/selectors.js';
export { withRecovery } from './workflow/withRecovery.js';
export { workflow } from './workflow/workflow.js';

// Every type that an exported action, store or handle can reach, so that declaration emit works.
export type { AsyncAction, MappedAsyncAction, RequestArgs } from './actions/asyncAction.js';
export type { Concurrency } from './actions/concurrency.js';
export type {
  ContextTypes,
  CreateAsyncAction,
  Defaults,
  InferredAsyncAction,
} from './actions/createAsyncAction.js';
export type { AsyncActionsOf, Schema, SchemaEntry } from './actions/createAsyncActions.js';
export type { CreateLifecycle } from './actions/createLifecycle.js';
export type {
  DefaultSuffixes,
  EventCreator,
  Lifecycle,
  PayloadCreator,
  PhaseAction,
  ResetPayload,
  Suffixes,
  Traits,
} from './actions/lifecycle.js';
export type { Key, AsyncActionOptions, RetryOptions } from './actions/options.js';
export type { AnyEvent } from './actions/recognize.js';
export type {
  AsyncRequest,
  CallOptions,
  Guess,
  Phase,
  Settled,
  SpudAction,
  SpudDispatch,
  SpudMeta,
  Task,
} from './actions/shapes.js';
export type { ContextDispatch, SideEffectContext } from './actions/sideEffect.js';
export type { StoreCommand } from './actions/storeCommands.js';
export type { FetchJsonDefaults } from './adapters/fetchJson/fetchDefaults.js';
export type { FetchJson } from './adapters/fetchJson/fetchJson.js';
export type { JsonRequest } from './adapters/fetchJson/prepareRequest.js';
export type { ValidatingCreator } from './adapters/validation.js';
export type { Handle, HandleOf, Handles } from './bindings/handle.js';
export type { Unsubscribe } from './bindings/listen.js';
export type { AbortError } from './errors/interruptions.js';
export type { SerializedError } from './errors/serializeError.js';
export type { ValidationIssue } from './errors/refusals.js';
export type {
  SpudMiddleware,
  ErrorInfo,
  SpudMiddlewareOptions,
} from './middleware/spudMiddleware.js';
export type {
  CreateAction,
  PlainAction,
  PlainActionOptions,
  PlainCreator,
} from './plain/createAction.js';
export type { ActionTree, CreatorsOf } from './plain/createActions.js';
export type { Meta, Creator, Matchable } from './plain/creator.js';
export type { ActionOfType, ActionsUnion, Matched, Matcher, SomeAction } from './plain/matchers.js';
export type { AsyncState, AsyncStatusState } from './status/asyncState.js';
export type { AsyncSelectors, AsyncStateOf, KeyState, StatusSource } from './status/selectors.js';
export type { RecoveryOptions } from './workflow/withRecovery.js';
export type { WorkflowContext } from './workflow/workflow.js';
