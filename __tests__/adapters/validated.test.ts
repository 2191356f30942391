import {
  createAction,
  createAsyncAction,
  spreadArgs,
  validated,
  ValidationError,
  withValidation,
} from 'redux-spud';
import * as v from 'valibot';
import { z } from 'zod';
import { flush, never, setUp, throwing } from '../support/store';

describe.each([
  ['zod', z.object({ name: z.string().trim() })],
  ['valibot', v.object({ name: v.pipe(v.string(), v.trim()) })],
  ['async zod', z.object({ name: z.string().trim() }).refine(async () => true)],
])('with %s', (_, schema) => {
  const issues = [{ message: expect.any(String), path: ['name'] }];

  test('bad params never reach the side effect, and good ones come parsed', async () => {
    const { dispatch, stateOf } = setUp();
    const sideEffect = jest.fn(({ name }) => name);
    const x = createAsyncAction('x', validated(sideEffect, { params: schema }));
    await expect(dispatch(x({ name: 1 }))).rejects.toBeInstanceOf(ValidationError);
    const message = expect.stringMatching(/^Invalid params: name: /);
    expect(stateOf(x).error).toEqual({ name: 'ValidationError', message, issues });
    expect(sideEffect).not.toHaveBeenCalled();
    expect(await dispatch(x({ name: ' wren ' }))).toBe('wren');
  });

  test('a bad result never reaches a done', async () => {
    const { dispatch, phases } = setUp();
    const x = createAsyncAction(
      'x',
      validated(async (name) => ({ name }), { result: schema }),
    );
    await expect(dispatch(x(1))).rejects.toMatchObject({ issues });
    expect(phases()).toEqual(['started', 'failed']);
    expect(await dispatch(x(' wren '))).toEqual({ name: 'wren' });
  });

  test('withValidation lets reducers see only the valid action or the failure', async () => {
    const { dispatch, log } = setUp();
    const rename = withValidation(createAction('rename'), schema, createAction('refused'));
    await dispatch(rename({ name: ' wren ' }, { at: 1 }));
    await dispatch(rename({ name: 1 }));
    expect(log).toEqual([
      { type: 'rename', payload: { name: 'wren' }, meta: { at: 1 } },
      { type: 'refused', payload: expect.objectContaining({ issues }), error: true },
    ]);
    expect(log.map(rename.match)).toEqual([true, false]);
  });
});

test('a function accepts by returning nothing, repairs by returning, refuses by throwing', async () => {
  const { dispatch } = setUp();
  const call = (validators) =>
    dispatch(
      createAsyncAction(
        `${Math.random()}`,
        validated((value) => value, validators),
      )(5),
    );
  expect(await call({ params() {}, result: async () => {} })).toBe(5);
  expect(await call({ params: () => 0, result: async (value) => value + 1 })).toBe(1);
  await expect(call({ params: throwing('no') })).rejects.toBe('no');
  await expect(call({ result: () => Promise.reject('no') })).rejects.toBe('no');
});

test('the side effect begins at once after a sync validator, and never after a cancellation', async () => {
  const { dispatch } = setUp();
  const sideEffect = jest.fn(never);
  dispatch(createAsyncAction('x', validated(sideEffect, { params() {} }))());
  dispatch(createAsyncAction('y', validated(sideEffect, { async params() {} }))()).cancel();
  expect(sideEffect).toHaveBeenCalledTimes(1);
  await flush();
  expect(sideEffect).toHaveBeenCalledTimes(1);
});

test('spreadArgs passes a tuple as arguments, and no context', async () => {
  const { dispatch } = setUp();
  const x = createAsyncAction(
    'x',
    spreadArgs((...args) => args),
  );
  expect(await dispatch(x(['a', 2]))).toEqual(['a', 2]);
  await expect(dispatch(x('a'))).rejects.toThrow(/an array.*"a"/);
});

test('mistakes are named', () => {
  const plain = createAction('plain');
  expect(() => validated(never, { params: {} })).toThrow(/"params".*Standard Schema/);
  expect(() => validated(never, z.string())).toThrow(/options of validated/);
  expect(() => validated(undefined, {})).toThrow(/side effect/);
  expect(() => withValidation(plain, {}, plain)).toThrow(/validator/);
  expect(() => withValidation(plain, never)).toThrow(/failure creator/);
});
