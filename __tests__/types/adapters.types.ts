import { expectTypeOf } from 'expect-type';
import {
  createAction,
  createAsyncAction,
  fetchJson,
  streamed,
  validated,
  withValidation,
  type SerializedError,
  type SpudDispatch,
} from 'redux-spud';
import { of } from 'rxjs';
import * as v from 'valibot';
import { z } from 'zod';

declare const dispatch: SpudDispatch;
declare const action: unknown;
const Bird = z.object({ name: z.string() });
const Id = v.pipe(v.string(), v.transform(Number));

// The caller gives the schema's input, and the side effect gets its output.
const parse = createAsyncAction(
  'parse',
  validated(async (id, { signal }) => (expectTypeOf(id).toBeNumber(), signal.reason as unknown), {
    params: Id,
    result: Bird,
  }),
);
expectTypeOf(await dispatch(parse('1'))).toEqualTypeOf<{ name: string }>();
// @ts-expect-error the output is not the input
parse(1);
// @ts-expect-error the schema's output is not what the side effect takes
validated((id: string) => id, { params: Id });

const checked = createAsyncAction(
  'checked',
  validated((id: number) => id, {
    params(id) {
      expectTypeOf(id).toBeNumber();
    },
    result: (id) => `${id + 1}`,
  }),
);
expectTypeOf(await dispatch(checked(1))).toBeString();

const rename = withValidation(
  createAction('rename', { payload: (name: string) => name }),
  z.string(),
  createAction<SerializedError, 'refused'>('refused'),
);
expectTypeOf(rename('a').type).toEqualTypeOf<'rename' | 'refused'>();
// @ts-expect-error wrong input
rename(1);

const count = createAsyncAction(
  'count',
  streamed(async function* (to: number, { attempt }) {
    yield to + attempt;
    return 'end';
  }),
);
expectTypeOf(await dispatch(count(1))).toBeString();
if (count.progress.match(action)) expectTypeOf(action.payload.progress).toBeNumber();
const ticks = createAsyncAction(
  'ticks',
  streamed(() => of(1, 2)),
);
expectTypeOf(await dispatch(ticks())).toEqualTypeOf<number | undefined>();
// @ts-expect-error not a stream
streamed(() => [1]);

const raw = createAsyncAction(
  'raw',
  fetchJson((q: string) => ({ url: '/', query: { q } })),
  {
    key: (q) => q.trim(),
  },
);
expectTypeOf(await dispatch(raw('a'))).toBeUnknown();
expectTypeOf(
  await dispatch(
    createAsyncAction(
      'a',
      fetchJson<number>(() => '/'),
    )(),
  ),
).toBeNumber();
const bird = createAsyncAction(
  'bird',
  validated(
    fetchJson((id: number) => `/${id}`),
    { result: Bird },
  ),
);
expectTypeOf((await dispatch(bird(1))).name).toBeString();
// @ts-expect-error a URL is needed
fetchJson(() => ({ query: {} }));
