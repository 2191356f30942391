import { expectTypeOf } from 'expect-type';
import type { Store } from 'redux';
import {
  createAsyncAction,
  createAsyncActions,
  ensureLoaded,
  fetchJson,
  streamed,
  validated,
  withRecovery,
  workflow,
  type SideEffectContext,
  type SpudDispatch,
  type WorkflowContext,
} from 'redux-spud';
import { z } from 'zod';

declare const dispatch: SpudDispatch;
declare const store: Store<{ count: number }>;
declare const action: unknown;
const create = createAsyncAction.withTypes<{ state: { count: number }; extra: string }>();
const child = createAsyncAction('child', async (id: number) => `${id}`, { scope: (id) => id + 1 });
const refresh = createAsyncAction('refresh', () => 1);
const recovery = { when: () => true, recover: refresh };

const typed = create(
  'a',
  workflow(async (id: number, { dispatch, until, extra }) => {
    await until((state) => state.count > 1);
    expectTypeOf(extra).toBeString();
    return dispatch(child(id, { debounce: 0 }));
  }),
  { key: (id) => id, concurrency: 'keepLatest', maxWait: 1 },
);
expectTypeOf(await dispatch(typed(1))).toBeString();
// @ts-expect-error wrong params
typed('1');

const bare = create(
  'a',
  workflow((_, { getState }) => getState().count),
);
expectTypeOf(await dispatch(bare())).toBeNumber();

const reporting = createAsyncAction(
  'a',
  workflow((_: void, { progress }: WorkflowContext<unknown, unknown, number>) => progress(1)),
);
if (reporting.progress.match(action)) expectTypeOf(action.payload.progress).toBeNumber();

const around = create(
  'a',
  validated(
    workflow(async (id: number, { delay, getState }) => (await delay(id), getState().count)),
    { result: z.string() },
  ),
);
const inside = create(
  'a',
  workflow(validated(async (id: number, { delay }) => delay(id), { result: z.string() })),
);
expectTypeOf([await dispatch(around(1)), await dispatch(inside(1))]).toEqualTypeOf<string[]>();

const streamAround = create(
  'a',
  streamed(
    workflow(async function* (id: number, { delay }) {
      yield (await delay(id), 'a');
    }),
  ),
);
const streamInside = create(
  'a',
  workflow(
    streamed(async function* (id: number, { delay }) {
      yield (await delay(id), 'a');
    }),
  ),
);
expectTypeOf([await dispatch(streamAround(1)), await dispatch(streamInside(1))]).toEqualTypeOf<
  (string | undefined)[]
>();
if (streamInside.progress.match(action)) expectTypeOf(action.payload.progress).toBeString();

const recovering = [
  create(
    'a',
    withRecovery(
      workflow(async (id: number, { delay, extra }) => (await delay(id), extra)),
      recovery,
    ),
  ),
  create(
    'a',
    workflow(
      withRecovery(async (id: number, { delay, extra }) => (await delay(id), extra), recovery),
    ),
  ),
  create(
    'a',
    withRecovery((id: number, { extra }) => extra + id, recovery),
  ),
  create('a', withRecovery(fetchJson<string, number>(String), recovery)),
  create('a', workflow(fetchJson<string, number>(String))),
];
expectTypeOf(await dispatch(recovering[0](1))).toBeString();
// @ts-expect-error a recovery takes no params
withRecovery(() => 1, { when: () => true, recover: child });

const { entry } = createAsyncActions({
  entry: {
    type: 'a',
    sideEffect: workflow((id: number, { dispatch }) => dispatch(child(id))),
    scope: 'a',
  },
});
expectTypeOf(await dispatch(entry(1))).toBeString();

expectTypeOf(await ensureLoaded(store, child, 1)).toBeString();
expectTypeOf(await ensureLoaded(store, refresh)).toBeNumber();
// @ts-expect-error the params are needed
void ensureLoaded(store, child);

declare const byHand: Pick<
  SideEffectContext,
  'signal' | 'dispatch' | 'getState' | 'extra' | 'requestId' | 'attempt' | 'progress'
>;
expectTypeOf(workflow((id: number) => id)(1, byHand)).toBeNumber();
