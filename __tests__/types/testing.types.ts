import { configureStore } from '@reduxjs/toolkit';
import { expectTypeOf } from 'expect-type';
import { asyncStatusReducer, createAsyncAction, type SpudMiddleware } from 'redux-spud';
import { exploreRaces } from 'redux-spud/testing';

const load = createAsyncAction('load', async (id: number) => `${id}`);

await exploreRaces(
  ({ createTestMiddleware, later }) => {
    const middleware = createTestMiddleware();
    middleware.stub(load, (id) => id.toFixed(), { mayFail: true });
    middleware.stub(load, () => later('name', async () => 'wren'));
    expectTypeOf(later('count', () => 1, { roundTrip: true })).toEqualTypeOf<Promise<number>>();
    // @ts-expect-error wrong result
    middleware.stub(load, (id) => id);
    // @ts-expect-error wrong params
    middleware.stub(load, (id: string) => id);
    const store = configureStore({
      reducer: { asyncStatus: asyncStatusReducer },
      middleware: (defaults) => defaults().prepend(middleware as SpudMiddleware),
    });
    return { steps: [async () => expectTypeOf(await store.dispatch(load(1))).toBeString()] };
  },
  { timers: true },
);
