import { expectTypeOf } from 'expect-type';
import type { Dispatch } from 'redux';
import {
  createAction,
  createActions,
  createAsyncAction,
  createLifecycle,
  isAnyOf,
  isType,
  type ActionOfType,
  type ActionsUnion,
} from 'redux-spud';

declare const action: unknown;
declare const dispatch: Dispatch;

const select = createAction<number>('select');
expectTypeOf(dispatch(select(1, { at: 1 })).payload).toBeNumber();
// @ts-expect-error missing payload
select();
// @ts-expect-error wrong payload
select('1');
expectTypeOf(createAction<number, 'pick'>('pick').type).toEqualTypeOf<'pick'>();

const close = createAction.withDefaults({ prefix: 'menu' })('close');
expectTypeOf(close().type).toEqualTypeOf<'menu/close'>();
// @ts-expect-error takes no payload
close(1);

const rename = createAction('rename', {
  payload: (name: string) => name.length,
  meta: (name) => ({ name }),
  isError: (length) => length === 0,
});
expectTypeOf(rename('a').type).toEqualTypeOf<'rename'>();
expectTypeOf(rename('a').payload).toBeNumber();
expectTypeOf(rename('a').meta.name).toBeString();
expectTypeOf(createAction('tagged', { meta: { tag: 1 } })().meta.tag).toBeNumber();

if (isType(action, rename)) expectTypeOf(action.payload).toBeNumber();
if (isAnyOf(rename, close)(action))
  expectTypeOf(action.type).toEqualTypeOf<'rename' | 'menu/close'>();

const timer = { start: (minutes: number) => ({ minutes }), stop: null };
const actions = { ...createActions({ training: { soccer: timer } }), rename };
type Actions = ActionsUnion<typeof actions>;
expectTypeOf<ActionOfType<Actions, 'rename'>['payload']>().toBeNumber();
// @ts-expect-error wrong input
actions.training.soccer.start('1');

export function exhaustive(action: Actions): number {
  switch (action.type) {
    case actions.training.soccer.start.type:
      return action.payload.minutes;
    case 'training.soccer.stop':
      return 0;
    case 'rename':
      return action.payload;
    default:
      return action satisfies never;
  }
}

export function incomplete(action: Actions): unknown {
  // @ts-expect-error two cases are left
  return action.type === 'rename' ? 0 : (action satisfies never);
}

export const load = createAsyncAction('load', () => 1);
expectTypeOf<ActionsUnion<{ load: typeof load }>['type']>().toEqualTypeOf<`load_${
  'STARTED' | 'DONE' | 'FAILED' | 'CANCELLED' | 'PROGRESS' | 'RESET' | 'CANCEL'}`>();

const login = createLifecycle<{ name: string }, number, string>('login', {
  key: ({ name }) => name,
});
if (login.failed.match(action)) expectTypeOf(action.payload.error).toBeString();
// @ts-expect-error wrong result
login.done({ params: { name: 'a' }, result: '1' });
// @ts-expect-error runs nothing
login({ name: 'a' });
