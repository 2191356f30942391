import { combineReducers, configureStore } from '@reduxjs/toolkit';
import { expectTypeOf } from 'expect-type';
import { createAsyncAction, spudMiddleware, type SerializedError } from 'redux-spud';
import { createOutbox, type FileDescription, type OutboxWrite } from 'redux-spud/outbox';

const add = createAsyncAction('add', async (note: { text: string; photos: File[] }) => note.text);
const star = createAsyncAction('star', async (id: number) => id, { mapError: () => 'no' as const });
const sign = createAsyncAction('sign', async (form: { pen: Blob }) => form.pen.size, {
  mapParams: ({ pen }) => pen.size,
});
const clear = createAsyncAction('clear', async () => {});
const actions = [add, star, sign, clear];

// Options may name the store and its state, although both depend on the outbox.
const outbox = createOutbox({
  actions,
  files: true,
  order: 'scope',
  owner: (state: RootState) => state.user,
  canSend: (state: RootState, { createdAt }) => !state.outbox.length || createdAt > 0,
  retry: { when: (_, attempt, byDefault) => byDefault || attempt < 3 },
  onError: () => store.dispatch({ type: 'complain' }),
});
const reducer = combineReducers({ user: () => 'ann', outbox: outbox.reducerFor(actions) });
type RootState = ReturnType<typeof reducer>;
const store = configureStore({
  reducer,
  middleware: (getDefault) => getDefault().prepend(outbox.middleware, spudMiddleware),
});

for (const write of store.getState().outbox) {
  expectTypeOf([write.createdAt, write.isStored] as const).toEqualTypeOf<
    readonly [number, boolean]
  >();
  if (write.type === add.type) {
    expectTypeOf(write.params).toEqualTypeOf<{ text: string; photos: FileDescription[] }>();
    expectTypeOf(write.error).toEqualTypeOf<SerializedError | undefined>();
  }
  if (write.type === 'star' && write.status === 'refused') {
    expectTypeOf(write.params).toBeNumber();
    expectTypeOf(write.error).toEqualTypeOf<'no'>();
  }
  if (write.type === sign.type) expectTypeOf(write.params).toBeNumber();
  // @ts-expect-error no action has this type
  if (write.type === 'stare') break;
}

// A list that 0.3.0 typed, as in an app's own tests.
const written: OutboxWrite = { id: '1', type: 'add', params: 1, status: 'waiting', attempts: 0 };
outbox.reducer([written], { type: 'any' });

// @ts-expect-error there are two orders
createOutbox({ actions, order: 'key' });
// @ts-expect-error it answers at once
createOutbox({ actions, canSend: async () => true });
