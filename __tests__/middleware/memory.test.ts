import { runScript, succeeded } from '../support/node';

/** Prints whether 5,000 runs of `step` leave under 50 bytes each, while the store lives on. */
const keepsNothing = (setUp, step) => `
  const { createAsyncAction, ensureLoaded, workflow } = spud;
  const never = () => new Promise(() => {});
  ${setUp}
  async function heapAfter(from) {
    for (let id = from; id < from + 5000; id++) { ${step} }
    await new Promise(setImmediate);
    gc();
    return process.memoryUsage().heapUsed;
  }
  const before = await heapAfter(0);
  const each = ((await heapAfter(5000)) - before) / 5000;
  console.log(each < 50 || each);
  store.getState();`;

test.each([
  [
    'calls that have ended, each with its own key and scope',
    `const options = { key: String, scope: String, concurrency: 'queue', limit: 1 };
     const x = createAsyncAction('x', () => 1, options);`,
    'await store.dispatch(x(id)); store.dispatch(x.reset({ key: id, purge: true }));',
  ],
  [
    'callers that withdraw from a long joined call',
    `const x = createAsyncAction('x', never, { concurrency: 'join' });
     store.dispatch(x());`,
    'store.dispatch(x()).cancel();',
  ],
  [
    'workflows with one signal that are cancelled while they share a load',
    `const x = createAsyncAction('x', never);
     const page = createAsyncAction('page', workflow((_, context) => ensureLoaded(context, x)));
     const { signal } = new AbortController();
     store.dispatch(x());`,
    'store.dispatch(page(id, { signal })).cancel(); await null;',
  ],
])('the middleware keeps nothing of %s', (_, setUp, step) => {
  expect(runScript(keepsNothing(setUp, step))).toEqual(succeeded('true\n'));
});
