// The list that `outbox.reducer` keeps, and the actions that bring it up to date.
import type { MiddlewareAPI } from 'redux';
import { asOwn } from '../actions/ownState.js';
import { isRecord } from '../checks/rules.js';
import { guarded } from '../checks/untrusted.js';
import { addressTo, isAddressedTo } from './addresses.js';
import type { Outbox, OutboxWrite } from './options.js';
import type { Report } from './storage.js';
import { PREFIX } from './tabs.js';
import type { ListNews, Session, Settings } from './writes.js';

export const LISTED = `${PREFIX}listed`;
const CHANGED = `${PREFIX}changed`;

/** How far below the root state the list is looked for. */
const MAX_DEPTH = 3;

type Fields = Record<string, unknown>;

/** Without `write`, it has left the list. A log of 0.3.0 has no `at`. */
interface Change {
  id: string;
  write?: OutboxWrite | undefined;
  at?: number;
}

export function createListReducer(actions: Settings['actions']): Outbox['reducer'] {
  return (list = [], action) => {
    const { type, payload } = action as { type: string; payload: unknown };
    if ((type !== LISTED && type !== CHANGED) || !isAddressedTo(actions, action)) return list;
    return asOwn(
      type === LISTED ? (payload as OutboxWrite[]) : withChange(list, payload as Change),
    );
  };
}

function withChange(list: OutboxWrite[], { id, write, at = -1 }: Change): OutboxWrite[] {
  // `at` only saves a search, since the list may have been preloaded or reset.
  const isWhereSaid = at === list.length || list[at]?.id === id;
  const found = isWhereSaid ? at : list.findIndex((each) => each.id === id);
  const next = list.slice();
  next.splice(found < 0 ? list.length : found, 1, ...(write ? [write] : []));
  return next;
}

function newsAction(
  session: Session | undefined,
  news: ListNews,
): { type: string; payload: unknown } {
  if (news === 'all') {
    return { type: LISTED, payload: session?.list.map(({ listed }) => listed) ?? [] };
  }
  const { listed, isListed } = news.write;
  const payload: Change = { id: listed.id, at: news.at };
  if (isListed) payload.write = listed;
  return { type: CHANGED, payload };
}

/** The keys that lead from `state` to this very list. There are none if the reducer is not mounted. */
function findPath(state: unknown, list: unknown): string[] | undefined {
  const places: [unknown, string[]][] = [[state, []]];
  for (const [value, path] of places) {
    if (value === list) return path;
    if (!isRecord(value) || path.length === MAX_DEPTH) continue;
    for (const [key, field] of Object.entries(value)) places.push([field, [...path, key]]);
  }
  return undefined;
}

/**
 * Makes the function that tells the reducer a session's news. It tells all of the list to a new
 * session, and whenever the app has changed the list, as by resetting its root state.
 */
export function createListTeller(
  store: MiddlewareAPI,
  actions: Settings['actions'],
  report: Report,
): (session: Session | undefined, isOutdated: boolean) => void {
  let toldSession: Session | undefined;
  let toldList: unknown;
  let path: string[] | undefined;
  /** How many keys the root state had when the list was last looked for. */
  let searchedKeys: number | undefined;
  let depth = 0;

  const readList = (): unknown =>
    guarded(() => path?.reduce((value, key) => value[key] as Fields, store.getState() as Fields));

  function countKeys(): number {
    const state: unknown = store.getState();
    return isRecord(state) ? Object.keys(state).length : 0;
  }

  return (session, isOutdated) => {
    // An app that splits its code may mount the reducer later.
    const mustSearch =
      searchedKeys === undefined ||
      (!path && !!session?.list.length && countKeys() !== searchedKeys);
    const wasChanged = !depth && readList() !== toldList;
    const isWrong = isOutdated || mustSearch || wasChanged || session !== toldSession;
    const news = isWrong ? 'all' : session?.news;
    if (!news) return;
    const action = addressTo(actions, newsAction(session, news));
    if (mustSearch) searchedKeys = countKeys();
    toldSession = session;
    if (session) session.news = undefined;
    depth++;
    try {
      store.dispatch(action);
    } catch (error) {
      report(error, 'list');
    }
    depth--;
    if (mustSearch) path = guarded(() => findPath(store.getState(), action.payload));
    toldList = readList();
  };
}
