import { ignore } from './guarded.js';
import { isThenable } from './isThenable.js';
import { mistake } from './mistake.js';

/** The answer of a callback that must not be async. A promise is refused, and marked as handled. */
export function synchronous<Answer>(answer: Answer, option: string): Answer {
  if (!isThenable(answer)) return answer;
  answer.then(undefined, ignore);
  throw mistake(`"${option}"`, 'synchronous', answer, 'Return the answer itself');
}
