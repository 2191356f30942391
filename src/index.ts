export { createAction } from './plain/createAction.js';
export { createActions } from './plain/createActions.js';
export { createAsyncAction } from './actions/createAsyncAction.js';
export { createAsyncActions } from './actions/createAsyncActions.js';
export { createLifecycle } from './actions/createLifecycle.js';
export { isAnyOf, isType } from './plain/matchers.js';
export { cancelAll, clearAll } from './actions/storeCommands.js';
export { createSpudMiddleware, spudMiddleware } from './middleware/createSpudMiddleware.js';
export { AsyncStatus } from './status/asyncState.js';
export { asyncStatusReducer } from './status/asyncStatusReducer.js';
export { restoreAsyncStatus } from './status/restoreAsyncStatus.js';
export {
  createAsyncSelectors,
  selectAsyncState,
  selectIsLoading,
  selectKeyStates,
} from './status/selectors.js';
export { HttpError } from './errors/HttpError.js';
export { isAbortError } from './errors/interruptions.js';
export { serializeError } from './errors/serializeError.js';
export { ValidationError } from './errors/ValidationError.js';
export { bindAsyncActions, isLoading } from './bindings/bindAsyncActions.js';
export { listen } from './bindings/listen.js';
export { waitFor } from './bindings/waitFor.js';
export { whenIdle } from './bindings/whenIdle.js';
export { fetchJson } from './adapters/fetchJson/fetchJson.js';
export { fromThunk } from './adapters/fromThunk.js';
export { spreadArgs } from './adapters/spreadArgs.js';
export { streamed } from './adapters/streamed/streamed.js';
export { validated } from './adapters/validated.js';
export { withValidation } from './adapters/withValidation.js';
export { isTransient } from './errors/isTransient.js';
export { mergeAsyncStatus } from './status/mergeAsyncStatus.js';
export { isPhase } from './actions/isPhase.js';
export { ensureLoaded } from './bindings/ensureLoaded.js';
export { withRecovery } from './adapters/withRecovery/withRecovery.js';
export { workflow } from './adapters/workflow/workflow.js';

// Every type that an exported action, store or handle can reach, so that declaration emit works.
export type { AsyncAction, MappedAsyncAction, RequestArgs } from './actions/asyncAction.js';
export type {
  CreateAction,
  PlainAction,
  PlainActionOptions,
  PlainCreator,
} from './plain/createAction.js';
export type { ActionTree, CreatorsOf } from './plain/createActions.js';
export type {
  ContextTypes,
  CreateAsyncAction,
  Defaults,
  InferredAsyncAction,
} from './actions/createAsyncAction.js';
export type { AsyncActionsOf, Schema, SchemaEntry } from './actions/createAsyncActions.js';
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
export type { Meta } from './plain/meta.js';
export type { Concurrency } from './scheduling/modes.js';
export type { Key } from './actions/key.js';
export type { Creator, Matchable } from './plain/matchable.js';
export type { ActionOfType, ActionsUnion, Matched, Matcher, SomeAction } from './plain/matchers.js';
export type { AsyncActionOptions, RetryOptions } from './actions/options.js';
export type {
  AsyncRequest,
  CallOptions,
  Phase,
  Settled,
  SpudAction,
  SpudDispatch,
  SpudMeta,
  Task,
} from './actions/shapes.js';
export type { ContextDispatch, SideEffectContext } from './actions/sideEffect.js';
export type { StoreCommand } from './actions/storeCommands.js';
export type { SpudMiddleware } from './middleware/createSpudMiddleware.js';
export type { ErrorInfo, SpudMiddlewareOptions } from './middleware/host.js';
export type { AsyncState, AsyncStatusState } from './status/asyncState.js';
export type { AsyncSelectors, AsyncStateOf, KeyState, StatusSource } from './status/selectors.js';
export type { AbortError } from './errors/interruptions.js';
export type { SerializedError } from './errors/serializeError.js';
export type { ValidationIssue } from './errors/ValidationError.js';
export type { Handle, HandleOf, Handles } from './bindings/handle.js';
export type { Unsubscribe } from './bindings/listen.js';
export type { FetchJsonDefaults } from './adapters/fetchJson/fetchDefaults.js';
export type { FetchJson } from './adapters/fetchJson/fetchJson.js';
export type { JsonRequest } from './adapters/fetchJson/prepareRequest.js';
export type { ValidatingCreator } from './adapters/withValidation.js';
export type { AnyEvent } from './actions/isPhase.js';
export type { CreateLifecycle } from './actions/createLifecycle.js';
export type { RecoveryOptions } from './adapters/withRecovery/withRecovery.js';
export type { WorkflowContext } from './adapters/workflow/workflow.js';
