import { combineSlices, configureStore, createSlice } from '@reduxjs/toolkit';
import { expectTypeOf } from 'expect-type';
import { combineReducers, legacy_createStore, type UnknownAction } from 'redux';
import {
  asyncStatusReducer,
  createAsyncAction,
  createAsyncActions,
  fetchJson,
  isPhase,
  selectConfirmed,
  spudMiddleware,
  withOptimisticUpdates,
  workflow,
  type AsyncActionOptions,
  type ContextTypes,
  type CreateAsyncAction,
  type Defaults,
} from 'redux-spud';
import { useAsyncActions } from 'redux-spud/react';

interface Note {
  text: string;
  kind: 'plain' | 'pinned';
}

declare const saveNote: (text: string) => Promise<Note>;
declare const removeNote: (id: number) => Promise<void>;
declare const findNote: (id: number) => Promise<Note | undefined>;
declare const action: unknown;

// The guess gets the params, and is checked against the result, which it never widens.
const add = createAsyncAction('add', saveNote, { optimistic: (text) => ({ text, kind: 'plain' }) });
expectTypeOf(add).toEqualTypeOf(createAsyncAction('add', saveNote));
createAsyncAction('x', (text: string, { requestId }) => saveNote(text + requestId), {
  optimistic: (text) => ({ text, kind: 'plain' }),
});
createAsyncAction('x', (text: string, { requestId }) => saveNote(text + requestId), {
  optimistic: () => ({ text: '', kind: 'plain' }),
});
createAsyncAction(
  'x',
  fetchJson<Note, string>((text) => ({ url: '/notes', json: text })),
  { optimistic: (text) => ({ text, kind: 'plain' }) },
);
createAsyncAction(
  'x',
  workflow((text: string, { dispatch }) => dispatch(add(text))),
  { optimistic: (text) => ({ text, kind: 'plain' }) },
);
createAsyncAction('x', saveNote, {
  mapParams: (text) => text.length,
  optimistic: (text) => ({ text, kind: 'plain' }),
});
// @ts-expect-error a field is missing
createAsyncAction('x', saveNote, { optimistic: (text) => ({ text }) });
// @ts-expect-error a guess is synchronous
createAsyncAction('x', saveNote, { optimistic: saveNote });

// `true` guesses `undefined`.
createAsyncAction('x', removeNote, { optimistic: true });
createAsyncAction('x', findNote, { optimistic: true });
createAsyncAction('x', (id: number, { attempt }) => removeNote(id + attempt), { optimistic: true });
createAsyncAction('x', saveNote, { optimistic: false });
createAsyncAction('x', saveNote, { optimistic: undefined });
// @ts-expect-error the reducers need a note
createAsyncAction('x', saveNote, { optimistic: true });
createAsyncAction('x', (text: string, { attempt }) => saveNote(text + attempt), {
  // @ts-expect-error the same, where the context is inferred
  optimistic: true,
});

// withTypes
const createTyped = createAsyncAction.withTypes<{ state: { draft: Note }; extra: string }>();
createTyped('x', saveNote, { optimistic: (_, { getState }) => getState().draft });
// @ts-expect-error `extra` is no note
createTyped('x', saveNote, { optimistic: (_, { extra }) => extra });

// A default guess must fit each action that does not replace it.
const createWrite = createAsyncAction.withDefaults({ optimistic: true });
const remove = createWrite('x', removeNote, { key: (id) => id.toFixed(), keepData: false });
expectTypeOf(remove).toEqualTypeOf(createAsyncAction('x', removeNote, { keepData: false }));
createWrite('x', removeNote);
createWrite('x', (id: number, { attempt }) => removeNote(id + attempt));
createWrite('x', saveNote, { optimistic: false });
createWrite('x', saveNote, { optimistic: (text) => ({ text, kind: 'plain' }) });
createWrite.withDefaults({ optimistic: false })('x', saveNote);
// @ts-expect-error the default guesses no note
createWrite('x', saveNote);
// @ts-expect-error other options do not help
createWrite('x', saveNote, { retry: 1 });
// @ts-expect-error nor do other defaults or types
createWrite.withDefaults({ prefix: 'notes' }).withTypes<{ extra: 1 }>()('x', saveNote);

const createNoteWrite = createTyped.withDefaults({
  optimistic: (_, { getState }) => getState().draft,
});
createNoteWrite('x', saveNote);
createAsyncAction.withDefaults({ optimistic: (text: string) => ({ text, kind: 'plain' }) })(
  'x',
  saveNote,
);
createAsyncAction.withDefaults({ optimistic: () => ({ tags: ['new'] }) })('x', () => ({
  tags: ['old'],
}));
// @ts-expect-error the default guesses a note
createNoteWrite('x', () => 1);

// Schemas
const schema = createAsyncActions({
  add: { type: 'add', sideEffect: saveNote, optimistic: (text) => ({ text, kind: 'plain' }) },
  remove: { type: 'remove', sideEffect: removeNote, optimistic: true },
  inline: {
    type: 'inline',
    sideEffect: (text: string, { attempt }) => saveNote(text + attempt),
    optimistic: (text: string) => ({ text, kind: 'plain' }),
  },
  fixed: { type: 'fixed', sideEffect: saveNote, optimistic: () => ({ text: '', kind: 'plain' }) },
  adapted: {
    type: 'adapted',
    sideEffect: fetchJson<Note, string>((text) => `/notes/${text}`),
    optimistic: (text) => ({ text, kind: 'plain' }),
  },
});
expectTypeOf(schema.add).toEqualTypeOf(add);
createAsyncActions({
  inline: {
    type: 'inline',
    sideEffect: (text: string, { attempt }) => saveNote(text + attempt),
    // @ts-expect-error a field is missing
    optimistic: (text: string) => ({ text }),
  },
});
createAsyncActions({
  inline: {
    type: 'inline',
    sideEffect: (text: string, { attempt }) => saveNote(text + attempt),
    // @ts-expect-error the reducers need a note
    optimistic: true,
  },
});
// @ts-expect-error the reducers need a note
createAsyncActions({ add: { type: 'add', sideEffect: saveNote, optimistic: true } });
// @ts-expect-error a field is missing
createAsyncActions({ add: { type: 'x', sideEffect: saveNote, optimistic: (text) => ({ text }) } });
useAsyncActions({ remove: { type: 'remove', sideEffect: removeNote, optimistic: true } });
// @ts-expect-error the reducers need a note
useAsyncActions({ add: { type: 'add', sideEffect: saveNote, optimistic: true } });

// Options and factories that name no result fit any action.
declare const shared: AsyncActionOptions<string>;
createAsyncAction('x', saveNote, shared);
createAsyncAction.withDefaults(shared)('x', saveNote);
createAsyncActions({ add: { type: 'add', sideEffect: saveNote, ...shared } });
export function defineWith<Fixed extends Defaults>(create: CreateAsyncAction<ContextTypes, Fixed>) {
  return create('x', saveNote);
}

// The mark of a pretend `done`
if (add.done.match(action) || isPhase('done')(action)) {
  expectTypeOf(action.meta.optimistic).toEqualTypeOf<boolean | undefined>();
}
if (add.failed.match(action)) expectTypeOf(action.meta.optimistic).toBeUnknown();

// The store's types are what they were.
const notes = createSlice({ name: 'notes', initialState: [] as Note[], reducers: {} });
const rootReducer = combineReducers({ notes: notes.reducer, asyncStatus: asyncStatusReducer });
type RootState = ReturnType<typeof rootReducer>;

const store = configureStore({
  reducer: withOptimisticUpdates(rootReducer),
  preloadedState: { notes: [] },
  middleware: (getDefault) => getDefault().prepend(spudMiddleware),
});
expectTypeOf(store.getState()).toEqualTypeOf<RootState>();
expectTypeOf(selectConfirmed(store.getState())).toEqualTypeOf<RootState>();
expectTypeOf(await store.dispatch(add(''))).toEqualTypeOf<Note>();

const plainStore = legacy_createStore(withOptimisticUpdates(rootReducer), { notes: [] });
expectTypeOf(plainStore.getState()).toEqualTypeOf<RootState>();

const lazy = combineSlices(notes).withLazyLoadedSlices<{ later: number }>();
const lazyStore = configureStore({ reducer: withOptimisticUpdates(lazy) });
expectTypeOf(lazyStore.getState()).toEqualTypeOf<ReturnType<typeof lazy>>();

const handWritten = (state = { count: 0 }, { type }: UnknownAction) => (type ? state : state);
const handStore = configureStore({ reducer: withOptimisticUpdates(handWritten) });
expectTypeOf(handStore.getState()).toEqualTypeOf<{ count: number }>();

// @ts-expect-error the root state is no object
withOptimisticUpdates((count: number = 0) => count);
// @ts-expect-error slices need combineReducers
withOptimisticUpdates({ notes: notes.reducer });
