export { useAsyncActions, useAsyncActions as useThunks } from './useAsyncActions.js';
export { useAsyncCall } from './useAsyncCall.js';
export { skipToken, useAsyncLoad } from './useAsyncLoad.js';
export { useAsyncState } from './useAsyncState.js';

export type { AsyncCall, AsyncCallFunctions, AsyncCallOptions } from './useAsyncCall.js';
export type { AsyncLoad, AsyncLoadFunctions, AsyncLoadOptions } from './useAsyncLoad.js';
