// Each contender turns a side effect into a store and a function that makes one call.
import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';

export function createStore(asyncStatus, ...middleware) {
  return legacy_createStore(combineReducers({ asyncStatus }), applyMiddleware(...middleware));
}

/** The least that a reducer can do to keep a status for each request, as asyncStatusReducer does. */
function minimalReducer(started, done, failed) {
  return (state = {}, action) => {
    switch (action.type) {
      case started:
        return { ...state, load: { status: 'waiting', data: state.load?.data } };
      case done:
        return { ...state, load: { status: 'success', data: action.payload } };
      case failed:
        return { ...state, load: { status: 'error', error: action.payload } };
      default:
        return state;
    }
  };
}

/** Less work than the rest: its whole state is one request's status, so it copies nothing. */
function singleStatusReducer(state = { status: 'idle' }, action) {
  if (action.type === 'STARTED') return { status: 'waiting', data: state.data };
  return action.type === 'DONE' ? { status: 'success', data: action.payload } : state;
}

async function withThunk(sideEffect, reducer) {
  const { thunk } = await import('redux-thunk');
  const store = createStore(reducer, thunk);
  const load = (params) => async (dispatch) => {
    dispatch({ type: 'STARTED', payload: params });
    try {
      const result = await sideEffect(params);
      dispatch({ type: 'DONE', payload: result });
      return result;
    } catch (error) {
      dispatch({ type: 'FAILED', payload: error.message, error: true });
      throw error;
    }
  };
  return { store, call: (params) => store.dispatch(load(params)) };
}

export const CONTENDERS = {
  'hand-written redux-thunk': (sideEffect) =>
    withThunk(sideEffect, minimalReducer('STARTED', 'DONE', 'FAILED')),

  'the same, with a single status': (sideEffect) => withThunk(sideEffect, singleStatusReducer),

  async 'redux-spud'(sideEffect) {
    const { asyncStatusReducer, createAsyncAction, spudMiddleware } = await import('redux-spud');
    const store = createStore(asyncStatusReducer, spudMiddleware);
    const load = createAsyncAction('load', sideEffect);
    return { store, call: (params) => store.dispatch(load(params)) };
  },

  async 'typescript-fsa-redux-thunk'(sideEffect) {
    const { thunk } = await import('redux-thunk');
    const { actionCreatorFactory } = await import('typescript-fsa');
    const { asyncFactory } = await import('typescript-fsa-redux-thunk');
    const load = asyncFactory(actionCreatorFactory())('load', sideEffect);
    const { started, done, failed } = load.async;
    const store = createStore(minimalReducer(started.type, done.type, failed.type), thunk);
    return { store, call: (params) => store.dispatch(load(params)) };
  },

  async 'redux-promise-middleware'(sideEffect) {
    const reducer = minimalReducer('LOAD_PENDING', 'LOAD_FULFILLED', 'LOAD_REJECTED');
    const { createPromise } = await import('redux-promise-middleware');
    const store = createStore(reducer, createPromise());
    return {
      store,
      call: (params) => store.dispatch({ type: 'LOAD', payload: sideEffect(params) }),
    };
  },

  async 'redux-saga'(sideEffect) {
    const { call, put, takeEvery } = await import('redux-saga/effects');
    const sagas = (await import('redux-saga')).default();
    const store = createStore(minimalReducer('STARTED', 'DONE', 'FAILED'), sagas);
    function* load({ payload, meta }) {
      try {
        const result = yield call(sideEffect, payload);
        yield put({ type: 'DONE', payload: result });
        meta.resolve(result);
      } catch (error) {
        yield put({ type: 'FAILED', payload: error.message, error: true });
        meta.reject(error);
      }
    }
    sagas.run(function* watch() {
      yield takeEvery('STARTED', load);
    });
    return {
      store,
      call: (payload) =>
        new Promise((resolve, reject) => {
          store.dispatch({ type: 'STARTED', payload, meta: { resolve, reject } });
        }),
    };
  },

  async createAsyncThunk(sideEffect) {
    return withToolkit(sideEffect, ({ pending, fulfilled, rejected }) =>
      minimalReducer(pending.type, fulfilled.type, rejected.type),
    );
  },

  async 'createAsyncThunk and createSlice'(sideEffect) {
    const { createSlice } = await import('@reduxjs/toolkit');
    return withToolkit(sideEffect, ({ pending, fulfilled, rejected }) => {
      const extraReducers = (builder) =>
        builder
          .addCase(pending, (state) => void (state.status = 'waiting'))
          .addCase(fulfilled, (state, { payload }) => {
            state.status = 'success';
            state.data = payload;
          })
          .addCase(rejected, (state, { error }) => {
            state.status = 'error';
            state.error = error;
          });
      return createSlice({ name: 'load', initialState: { status: 'idle' }, extraReducers }).reducer;
    });
  },
};

async function withToolkit(sideEffect, createReducer) {
  const { thunk } = await import('redux-thunk');
  const { createAsyncThunk } = await import('@reduxjs/toolkit');
  const load = createAsyncThunk('load', sideEffect);
  const store = createStore(createReducer(load), thunk);
  return { store, call: (params) => store.dispatch(load(params)) };
}
