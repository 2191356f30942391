import { expectTypeOf } from 'expect-type';
import { createAsyncAction, type SerializedError } from 'redux-spud';
import { skipToken, useAsyncCall, useAsyncLoad } from 'redux-spud/react';

declare const id: number | undefined;
const fetchName = createAsyncAction('a', async (id: number) => `${id}`, { mapParams: () => null });
const count = createAsyncAction('b', () => 1, { mapError: String });

const call = useAsyncCall(fetchName, {
  onSuccess: (name, params) =>
    expectTypeOf([name, params] as const).toEqualTypeOf<readonly [string, number]>(),
  onError: (error) => expectTypeOf(error).toEqualTypeOf<SerializedError>(),
});
expectTypeOf(await call.start(1)).toBeString();
if (call.status === 'success') expectTypeOf(call.data).toBeString();
// @ts-expect-error wrong params
void call.start('1');
void useAsyncCall(count).start();

const { status, data, reload } = useAsyncLoad(fetchName, id ?? skipToken, { reuse: true });
if (status === 'success') expectTypeOf(data).toBeString();
expectTypeOf(await reload()).toEqualTypeOf<string | undefined>();
const counted = useAsyncLoad(count);
if (counted.status === 'error') expectTypeOf(counted.error).toBeString();
// @ts-expect-error undefined is not skipToken
useAsyncLoad(fetchName, id);
// @ts-expect-error the params are needed
useAsyncLoad(fetchName);
