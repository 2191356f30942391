import { checkOptions, mistake } from '../checks/check.js';
import { A_FUNCTION } from '../checks/rules.js';
import type { AsyncStatusState } from '../status/asyncState.js';
import {
  createAsyncSelectors,
  selectDefaultSlice,
  type AsyncSelectors,
} from '../status/selectors.js';
import type { LooseAction } from './handle.js';

export interface BindOptions<State> {
  /** Finds the status state, when it is not at `state.asyncStatus`. */
  selectSlice?: ((state: State) => AsyncStatusState) | undefined;
}

export function selectorsFor(
  options: BindOptions<never>,
  functionName: string,
): AsyncSelectors<unknown> {
  checkOptions(options, { selectSlice: A_FUNCTION }, functionName);
  return createAsyncSelectors((options as BindOptions<unknown>).selectSlice ?? selectDefaultSlice);
}

export function isAsyncAction(value: unknown): value is LooseAction {
  return typeof value === 'function' && 'cycle' in value;
}

export function assertAsyncAction(value: unknown, subject: string): asserts value is LooseAction {
  if (isAsyncAction(value)) return;
  throw mistake(subject, 'an async action', value, 'Make it with createAsyncAction');
}
