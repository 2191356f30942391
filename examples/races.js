// Finds the bug in an optimistic update, then passes the mended reducer: npm run example:races
import { applyMiddleware, legacy_createStore } from 'redux';
import { createAsyncAction } from 'redux-spud';
import { exploreRaces } from 'redux-spud/testing';

const send = (starred) => fetch('/star', { method: starred ? 'PUT' : 'DELETE' });
const star = createAsyncAction('star', send, { concurrency: 'queue' });

/** Shows the change at once, and on a failure puts back the value before. */
function rollingBack(state = { shown: false }, action) {
  if (star.started.match(action)) return { shown: action.payload, before: state.shown };
  return star.failed.match(action) ? { ...state, shown: state.before } : state;
}

/** Keeps what the server has confirmed, and shows it when nothing is pending. */
function mended(state = { shown: false, confirmed: false }, action) {
  if (star.started.match(action)) return { ...state, shown: action.payload };
  if (!star.match(action)) return state;
  const confirmed = star.done.match(action) ? action.payload.params : state.confirmed;
  return { confirmed, shown: action.meta.spud.pending ? state.shown : confirmed };
}

const starThenUnstar =
  (reducer) =>
  ({ createTestMiddleware }) => {
    let onServer = false;
    const middleware = createTestMiddleware();
    middleware.stub(star, (starred) => void (onServer = starred), { mayFail: true });
    const store = legacy_createStore(reducer, applyMiddleware(middleware));
    return {
      steps: [() => store.dispatch(star(true)), () => store.dispatch(star(false))],
      atEnd() {
        const { shown } = store.getState();
        if (shown !== onServer)
          throw new Error(`The page shows ${shown}, and the server has ${onServer}`);
      },
    };
  };

for (const reducer of [rollingBack, mended]) {
  console.log(`\n== The reducer "${reducer.name}"\n`);
  await exploreRaces(starThenUnstar(reducer)).then(
    ({ schedules }) => console.log(`All ${schedules} schedules pass.`),
    (failure) => console.log(failure.message),
  );
}
