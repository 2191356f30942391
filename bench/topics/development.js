// What Redux Toolkit's development checks cost beside a large result in the status.
import { configureStore } from '@reduxjs/toolkit';
import { asyncStatusReducer, createAsyncAction, spudMiddleware } from 'redux-spud';
import { EVERYWHERE, time } from '../timing.js';

export const SCENARIOS = {
  /** An unrelated action, beside a result of 5,000 rows. */
  async toolkitChecks(checks) {
    const warnAfter = Infinity;
    const serializableCheck = {
      'both checks': { warnAfter },
      'the mutation check': false,
      'both, with ignoredPaths': { warnAfter, ignoredPaths: ['asyncStatus'] },
    }[checks];
    const { dispatch } = configureStore({
      reducer: { asyncStatus: asyncStatusReducer },
      middleware: (defaults) => defaults({ serializableCheck }).prepend(spudMiddleware),
    });
    const rows = Array.from({ length: 5000 }, (_, id) => ({ id, name: `bird ${id}`, tags: ['a'] }));
    await dispatch(createAsyncAction('rows', () => rows)());
    return time(1, () => dispatch({ type: 'unrelated' }));
  },
};

export const TABLES = [
  {
    title: "An action under Redux Toolkit's checks, µs",
    scenario: 'toolkitChecks',
    rows: ['both checks', 'the mutation check', 'both, with ignoredPaths'],
    engines: EVERYWHERE,
    mode: 'development',
  },
];
