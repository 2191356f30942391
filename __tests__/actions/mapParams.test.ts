import { inspect } from 'node:util';
import { configureStore } from '@reduxjs/toolkit';
import { asyncStatusReducer, createAsyncAction, spudMiddleware } from 'redux-spud';
import { setUp, throwing } from '../support/store';

test.each(['prepend', 'concat'])(
  'a File upload is silent under the default checks (%s)',
  async (add) => {
    const complain = jest.spyOn(console, 'error');
    const store = configureStore({
      reducer: { asyncStatus: asyncStatusReducer },
      middleware: (defaults) => defaults()[add](spudMiddleware),
    });
    async function send(file, { progress }) {
      for (let step = 1; step <= 20; step++) progress(step / 20);
      return file.text();
    }
    const upload = createAsyncAction('upload', send, { mapParams: (file) => file.name });
    expect(await store.dispatch(upload(new File(['wren'], 'a.txt')))).toBe('wren');
    expect(complain).not.toHaveBeenCalled();
  },
);

test('a password is in no action, while the side effect, key and condition get it', async () => {
  const seen = [];
  const { dispatch } = setUp({
    before: [() => (next) => (action) => (seen.push(action), next(action))],
  });
  const form = { name: 'wren', password: 'SECRET' };
  const [key, condition] = [jest.fn(() => 1), jest.fn()];
  const sideEffect = jest.fn((_, { progress }) => progress(1)).mockRejectedValueOnce('no');
  const logIn = createAsyncAction('logIn', sideEffect, {
    key,
    condition,
    mapParams: ({ name }) => name,
  });
  await dispatch(logIn(form)).settled();
  await dispatch(logIn.cycle(form));
  dispatch(logIn.request(form)).cancel();
  expect(new Set(seen.map(({ meta }) => meta.spud.phase)).size).toBe(8);
  expect(inspect(seen, { depth: 2 }) + JSON.stringify(seen)).not.toContain('SECRET');
  expect(seen.find(logIn.done.match).payload.params).toBe('wren');
  for (const given of [sideEffect, key, condition]) expect(given.mock.calls[0][0]).toBe(form);
});

test('a bad mapParams throws in the creator', () => {
  const create = (mapParams) => createAsyncAction('x', String, { mapParams });
  expect(() => create('name')).toThrow(/"mapParams" of x/);
  expect(create(async () => 1)).toThrow(/"mapParams" to be synchronous/);
  expect(create(throwing(new Error('bug')))).toThrow('bug');
});
