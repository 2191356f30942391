// Each example that claims to settle a race, in every order.
import { applyMiddleware, legacy_createStore } from 'redux';
import { selectAsyncState } from 'redux-spud';
import { exploreRaces } from 'redux-spud/testing';
import { loadPage } from '../support/docs';
import { COMPLETE, storeFor } from '../support/races';

// The pages are loaded once, on a store and an API that each schedule fills anew.
const [store, api] = [{}, {}];
const recipes = loadPage('docs/recipes.md', { api, store });
const [lifecycle, { openBird, nameOf }] = ['lifecycle', 'workflows'].map((name) =>
  loadPage(`docs/${name}.md`, { api, store }),
);
const MAY_FAIL = { mayFail: true };

const stateOf = (action, key) => selectAsyncState(store.getState(), action, key);
const sending = (...actions) => actions.map((action) => () => store.dispatch(action));

async function explore(describe) {
  const result = await exploreRaces((tools) => {
    Object.assign(
      store,
      legacy_createStore(lifecycle.rootReducer, applyMiddleware(tools.createTestMiddleware())),
    );
    return describe(tools);
  });
  expect(result).toEqual(COMPLETE);
  expect(result.schedules).toBeGreaterThan(2);
}

test('type-ahead ends with the answer to the last text', () =>
  explore(({ later }) => {
    api.search = (text) => later(text, () => [text]);
    return {
      steps: ['w', '', 'wr', 'wre'].map((text) => () => recipes.onInput(text)),
      atEnd: () => expect(stateOf(recipes.searchBirds).data).toEqual(['wre']),
    };
  }));

test('a double click never has two requests for one row in flight', () =>
  explore(({ later }) => {
    const inFlight = [];
    api.remove = (id) => (
      inFlight.push(id),
      later('remove', String, MAY_FAIL).finally(() => inFlight.splice(inFlight.indexOf(id), 1))
    );
    return {
      steps: sending(...[1, 1, 2].map((id) => recipes.removeBird(id))),
      always: () => expect(new Set(inFlight).size).toBe(inFlight.length),
    };
  }));

test('autosave leaves the last text on the server', () =>
  explore(({ later }) => {
    let onServer;
    api.note = (_, text) => later(text, () => (onServer = text));
    return {
      steps: [recipes.onEdit, recipes.onBlur, recipes.onEdit, recipes.onEdit].map(
        (save, text) => () => save({ id: 1, text: `${text}` }),
      ),
      atEnd: () => expect(onServer).toBe('3'),
    };
  }));

test('load unless loaded sends one request', () =>
  explore(({ later }) => {
    const names = [];
    api.bird = jest.fn(() => later('bird', () => ({ name: 'wren' })));
    const ask = async () => names.push(await nameOf(7));
    return {
      steps: [ask, ask, ask],
      atEnd: () =>
        expect([api.bird.mock.calls.length, names]).toEqual([1, ['wren', 'wren', 'wren']]),
    };
  }));

test('after a route change, no read of the old page lands', () =>
  explore(({ later }) => {
    let before;
    api.bird = (id) => later('bird', () => id);
    const loaded = () => [1, 2].map((id) => stateOf(recipes.fetchBird, id).data);
    return {
      steps: [
        () => recipes.onRouteChange([1, 2]),
        () => ((before = loaded()), recipes.onRouteChange([3])),
      ],
      atEnd: () => expect([loaded(), stateOf(recipes.fetchBird, 3).data]).toEqual([before, 3]),
    };
  }));

test.each([1, 2])(
  'log-out, clicked %i times, leaves the public page and nothing of the user',
  (clicks) =>
    explore(({ later }) => {
      for (const name of ['bird', 'logOut']) api[name] = () => later(name, String, MAY_FAIL);
      api.search = (text) => later(text, () => [text]);
      const { fetchBird, logOut, fetchFeatured } = lifecycle;
      return {
        steps: sending(fetchBird(1), ...Array.from({ length: clicks }, () => logOut())),
        atEnd() {
          expect([store.getState().birds, stateOf(fetchBird)]).toEqual([{}, { status: 'idle' }]);
          expect(stateOf(fetchFeatured).data).toEqual(['featured']);
        },
      };
    }),
);

test("the workflow page's example ends on the bird that was opened last", async () => {
  const result = await exploreRaces((tools) => {
    api.bird = (id) => tools.later('bird', () => ({ id }));
    api.search = () => tools.later('similar', () => []);
    const { stepsOf, app } = storeFor(tools, (id = 0, { type, payload }) =>
      type === 'opened' ? payload.bird.id : id,
    );
    return { steps: stepsOf(openBird(1), openBird(2)), atEnd: () => expect(app()).toBe(2) };
  });
  expect(result).toEqual(COMPLETE);
});
