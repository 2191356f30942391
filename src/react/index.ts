export { useAsyncActions, useAsyncActions as useThunks } from './useAsyncActions.js';
export { useAsyncState } from './useAsyncState.js';
