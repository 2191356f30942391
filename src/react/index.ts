export { useAsyncActions, useAsyncActions as useThunks } from './useAsyncActions.js';
export { useAsyncState } from './useAsyncState.js';
export { skipToken } from './skipToken.js';
export { useAsyncCall } from './useAsyncCall.js';
export { useAsyncLoad } from './useAsyncLoad.js';

export type { AsyncCall, AsyncCallFunctions, AsyncCallOptions } from './useAsyncCall.js';
export type { AsyncLoad, AsyncLoadFunctions, AsyncLoadOptions } from './useAsyncLoad.js';
