import { isRequest } from '../actions/isRequest.js';
import { LINK } from '../actions/link.js';
import type { SentLink } from './records.js';

/**
 * A copy of a request with more in its link. Any other action is returned as it is. A spread that
 * adds a field takes several times as long on Node 20.
 */
export function withLink<Action>(action: Action, added: Partial<SentLink>): Action {
  if (!isRequest(action)) return action;
  return Object.assign({}, action, { [LINK]: Object.assign(added, action[LINK]) });
}
