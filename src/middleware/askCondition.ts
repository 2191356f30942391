import type { Definition } from '../actions/link.js';
import { synchronous } from '../checks/synchronous.js';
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
    const answer = synchronous(options.condition?.(params, { getState, extra }), 'condition');
    if (answer === false) caller.task.cancel('skipped');
  } catch (error) {
    report(error, 'condition', type);
    settle(caller, 'failed', error);
  }
}
