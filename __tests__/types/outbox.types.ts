import { combineReducers, configureStore } from '@reduxjs/toolkit';
import { expectTypeOf } from 'expect-type';
import { createAsyncAction, spudMiddleware, withOptimisticUpdates } from 'redux-spud';
import { createOutbox, type OutboxWrite } from 'redux-spud/outbox';

const addNote = createAsyncAction('notes/add', async (text: string) => ({ text }));
const star = createAsyncAction('star', async (id: number) => void id, { optimistic: true });

// The owner may name the RootState that the outbox's own reducer is a part of.
const outbox = createOutbox({
  actions: [addNote, star],
  owner: (state: RootState) => state.user?.id ?? null,
  version: 2,
  migrate: ({ type, params }) => ({ type, params }),
  retry: { when: (_, attempt) => attempt < 3, delay: 10 },
  onError: (_, { step, id }) => [step, id?.length],
});
const user = (state: { id: number } | null = null) => state;
const rootReducer = combineReducers({ user, outbox: outbox.reducer });
type RootState = ReturnType<typeof rootReducer>;

const store = configureStore({
  reducer: withOptimisticUpdates(rootReducer),
  middleware: (getDefault) => getDefault().prepend(outbox.middleware, spudMiddleware),
});
expectTypeOf(store.getState().outbox).toEqualTypeOf<OutboxWrite[]>();
expectTypeOf(await store.dispatch(addNote('wren'))).toEqualTypeOf<{ text: string }>();
[outbox.flush(), outbox.retry('id'), outbox.discard()].forEach((action) => store.dispatch(action));

// As React Native's AsyncStorage is declared.
declare const asyncStorage: {
  getItem: (key: string, callback?: () => void) => Promise<string | null>;
  setItem: (key: string, value: string, callback?: () => void) => Promise<void>;
  removeItem: (key: string, callback?: () => void) => Promise<void>;
  getAllKeys: (callback?: () => void) => Promise<readonly string[]>;
};
createOutbox({ actions: [], storage: asyncStorage });

// @ts-expect-error no getAllKeys
createOutbox({ actions: [], storage: { getItem: String, setItem: String, removeItem: String } });
// @ts-expect-error an event's creator is no async action
createOutbox({ actions: [addNote.done] });
// @ts-expect-error an owner is an id
createOutbox({ actions: [], owner: (state: RootState) => state.user });
// @ts-expect-error the outbox decides how often
createOutbox({ actions: [], retry: { retries: 3 } });
