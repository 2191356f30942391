import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import { asyncStatusReducer } from 'redux-spud';
import { exploreRaces } from 'redux-spud/testing';

/** A store on a schedule's middleware, with `app` beside the status. */
export function storeFor(tools, app = () => null) {
  const middleware = tools.createTestMiddleware();
  const store = legacy_createStore(
    combineReducers({ app, asyncStatus: asyncStatusReducer }),
    applyMiddleware(middleware),
  );
  return {
    ...store,
    stub: middleware.stub,
    app: () => store.getState().app,
    stepsOf: (...actions) => actions.map((action) => () => store.dispatch(action)),
  };
}

export const COMPLETE = { schedules: expect.any(Number), isComplete: true };

/** What an exploration rejects with. */
export const failureOf = (...args) =>
  exploreRaces(...args).then(
    (result) => Promise.reject(new Error(`It passed: ${JSON.stringify(result)}`)),
    (error) => error,
  );
