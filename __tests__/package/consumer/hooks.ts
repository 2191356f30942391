import { useAsyncActions, useAsyncCall, useAsyncLoad, useAsyncState } from 'redux-spud/react';
import { load } from './program.js';

export const useLoad = () => [useAsyncActions({ load }), useAsyncState(load)] as const;
export const useInline = () => useAsyncActions({ one: { type: 'one', sideEffect: () => 1 } });
export const useBoth = () => [useAsyncCall(load), useAsyncLoad(load, 1)] as const;
