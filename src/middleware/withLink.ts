import { LINK } from '../actions/link.js';
import { isRecord } from '../checks/rules.js';
import type { SentLink } from './records.js';

/**
 * A copy of a request with more in its link. Any other action is returned as it is. A spread that
 * adds a field takes several times as long on Node 20.
 */
export function withLink<Action>(action: Action, added: Partial<SentLink>): Action {
  const link = (action as { [LINK]?: unknown } | null | undefined)?.[LINK];
  return isRecord(link)
    ? Object.assign({}, action, { [LINK]: Object.assign(added, link) })
    : action;
}
