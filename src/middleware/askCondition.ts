import type { Definition } from '../actions/link.js';
import { mistake } from '../checks/mistake.js';
import { settle } from './caller.js';
import type { Host } from './host.js';
import type { Caller } from './records.js';

/** Settles the task if `condition` skips the call or throws. */
export function askCondition(
  { getState, extra, report }: Host,
  { type, options }: Definition,
  params: unknown,
  caller: Caller,
): void {
  try {
    const answer: unknown = options.condition?.(params, { getState, extra });
    if (answer === false) caller.task.cancel('skipped');
    if (answer instanceof Promise) {
      throw mistake('"condition"', 'synchronous', answer, 'Return a boolean');
    }
  } catch (error) {
    report(error, 'condition', type);
    settle(caller, 'failed', error);
  }
}
