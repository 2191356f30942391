import { isFulfilled, isPending, isRejected } from '@reduxjs/toolkit';
import { createAsyncAction, createLifecycle, isPhase } from 'redux-spud';
import { setUp, throwing } from '../support/store';

test("it matches those events of any action, which Redux Toolkit's matchers do not", async () => {
  const { dispatch, log } = setUp();
  const renaming = createAsyncAction.withDefaults({ suffixes: { failed: '/rejected' } });
  await dispatch(createAsyncAction('a', String)());
  await dispatch(renaming('b', throwing('no'))()).settled();
  dispatch(createLifecycle('c').failed({ error: 'no' }));
  const typesOf = (matches) => log.filter(matches).map(({ type }) => type);
  expect(typesOf(isPhase('failed'))).toEqual(['b/rejected', 'c_FAILED']);
  expect(typesOf(isPhase('started', 'done'))).toEqual(['a_STARTED', 'a_DONE', 'b_STARTED']);
  expect([isPending(), isRejected(), isFulfilled()].flatMap(typesOf)).toEqual([]);
  const others = [null, 'failed', { meta: log[3].meta }, { type: 'toast', meta: log[3].meta }];
  expect(others.filter(isPhase('failed'))).toEqual([]);
});

test('a wrong phase is named', () => {
  expect(() => isPhase('rejected')).toThrow(/one of started.*"rejected"/);
  expect(() => isPhase()).toThrow(/isPhase/);
});
