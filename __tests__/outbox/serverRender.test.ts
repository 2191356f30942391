import { runScript, succeeded } from '../support/node';

test("a server render's stores add no global listener, and leave nothing running", () => {
  const script = `
    import { createOutbox } from 'redux-spud/outbox';
    // Deno, Bun and edge workers have this, and Node does not.
    const types = [];
    globalThis.addEventListener = (type) => types.push(type);

    const add = spud.createAsyncAction('add', async (note) => note);
    const outbox = createOutbox({ actions: [add], owner: () => 'ann' });
    for (let render = 0; render < 3; render++) {
      const middleware = applyMiddleware(outbox.middleware, spud.spudMiddleware);
      legacy_createStore(outbox.reducer, middleware).dispatch({ type: 'render' });
    }
    process.on('beforeExit', () => console.log(types));`;
  expect(runScript(script)).toEqual(succeeded('[]\n'));
});
