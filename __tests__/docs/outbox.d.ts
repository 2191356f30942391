// The directory storage imports `node:fs`.
/// <reference types="node" />

declare const notesApi: import('@reduxjs/toolkit/query').Api<
  import('@reduxjs/toolkit/query').BaseQueryFn,
  Record<never, never>,
  'api',
  'Note'
>;

// These are not installed. Each has only what the recipes use.
declare module 'idb-keyval' {
  export function get<Value>(key: IDBValidKey): Promise<Value | undefined>;
  export function set(key: IDBValidKey, value: unknown): Promise<void>;
}

declare module '@react-native-async-storage/async-storage' {
  const AsyncStorage: {
    getAllKeys(): Promise<readonly string[]>;
    getItem(key: string): Promise<string | null>;
    setItem(key: string, value: string): Promise<void>;
    removeItem(key: string): Promise<void>;
  };
  export default AsyncStorage;
}

declare module '@react-native-community/netinfo' {
  const NetInfo: { addEventListener(listener: (state: { type: string }) => void): () => void };
  export default NetInfo;
}

declare module 'react-native' {
  export const AppState: {
    addEventListener(type: 'change', listener: (state: string) => void): { remove(): void };
  };
}
