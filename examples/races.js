// Finds the race in an app of plain thunks, and then passes the mended app: npm run example:races
import { configureStore, createSlice } from '@reduxjs/toolkit';
import { createAsyncAction, withOptimisticUpdates } from 'redux-spud';
import { exploreRaces } from 'redux-spud/testing';

/** Shows the star at once, sends the taps in order, and on a failure puts back the value before. */
function appOfThunks(api, middleware) {
  const star = createSlice({
    name: 'star',
    initialState: { isOn: false },
    reducers: { set: (_, { payload }) => ({ isOn: payload }) },
  });

  let sending = Promise.resolve();
  const toggle = () => (dispatch, getState) => {
    const before = getState().isOn;
    dispatch(star.actions.set(!before));
    sending = sending
      .then(() => api.setStar(!before))
      .catch(() => dispatch(star.actions.set(before)));
    return sending;
  };

  const store = configureStore({
    reducer: star.reducer,
    middleware: (getDefault) => getDefault().prepend(middleware),
  });
  return { store, tap: () => store.dispatch(toggle()) };
}

/** The reducer says only what a success does, so there is no rollback to get wrong. */
function optimisticApp(api, middleware) {
  const setStar = createAsyncAction('star/set', api.setStar, {
    optimistic: true,
    concurrency: 'queue',
  });

  const star = createSlice({
    name: 'star',
    initialState: { isOn: false },
    reducers: {},
    extraReducers: (builder) =>
      builder.addCase(setStar.done, (_, { payload }) => ({ isOn: payload.params })),
  });

  const store = configureStore({
    reducer: withOptimisticUpdates(star.reducer),
    middleware: (getDefault) => getDefault().prepend(middleware),
  });
  return { store, tap: () => store.dispatch(setStar(!store.getState().isOn)) };
}

/** The user taps twice, and either request may fail. The page must end up as the server is. */
const twoTaps =
  (openApp) =>
  ({ later, createTestMiddleware }) => {
    let onServer = false;
    const api = {
      setStar: (isOn) =>
        later(isOn ? 'PUT /star' : 'DELETE /star', () => void (onServer = isOn), { mayFail: true }),
    };
    // The thunks need no middleware of ours. With it, the report lists their actions.
    const { store, tap } = openApp(api, createTestMiddleware());
    return {
      steps: [tap, tap],
      atEnd() {
        const { isOn } = store.getState();
        if (isOn !== onServer)
          throw new Error(`The page shows ${isOn}, and the server has ${onServer}`);
      },
    };
  };

for (const [title, openApp] of [
  ['Plain thunks, with a rollback by hand', appOfThunks],
  ['The "optimistic" option', optimisticApp],
]) {
  console.log(`\n== ${title}\n`);
  await exploreRaces(twoTaps(openApp)).then(
    ({ schedules }) => console.log(`All ${schedules} schedules pass.`),
    (failure) => console.log(failure.message),
  );
}
