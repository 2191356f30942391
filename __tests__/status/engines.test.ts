import { runScript, succeeded } from '../support/node';

test.each(['delete Promise.try', 'Promise.try ??= () => {}'])(
  'the slice is copied whole after `%s`',
  (engine) => {
    const script = `${engine};
    const [a, b] = ['a', 'b'].map((type) => spud.createAsyncAction(type, (id) => id));
    await Promise.all([a(1), b(2)].map(store.dispatch));
    const before = store.getState().asyncStatus;
    await store.dispatch(a(3));
    for (const { a, b } of [before, store.getState().asyncStatus]) console.log(a.data, b.data);`;
    expect(runScript(script)).toEqual(succeeded('1 2\n3 2\n'));
  },
);
