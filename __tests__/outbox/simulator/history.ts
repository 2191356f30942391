// What has happened so far, as seen from outside the library. The rules are judged against it.

/** Time for a few messages and storage operations. Nothing can reach another tab in no time. */
export const MOMENT = 250;

const PREFIX = '@@redux-spud/outbox/';

export function createHistory(settings) {
  let count = 0;
  const history = {
    settings,
    /** Set once the device exists. */
    device: undefined,
    /** The open page of each of the four tabs. */
    tabs: [],
    writes: [],
    /** The write whose `dispatch` is under way. */
    making: undefined,
    /** Every request to the server. */
    requests: [],
    /** Who a page that loads now is logged in as. */
    cookie: 'Ann',
    /** By owner: the log-out that no log-in has followed. */
    logOuts: new Map(),
    /** Each log-in that followed a log-out of the same user. */
    returns: [],
    clearedAt: -Infinity,
    lastStepAt: 0,
    story: [],
    broken: undefined,

    now: () => history.device.loop.now,
    /** A time, with a count that orders the things of one instant. */
    moment: (page?) => ({ at: history.now(), count: ++count, page }),
    openPages: () => history.tabs.filter(Boolean),

    tell(line) {
      if (!history.broken) history.story.push([history.now(), line]);
    },

    /** Notes the first rule that is broken. Throwing would only reach the library. */
    fail(rule, how) {
      history.broken ??= { rule, how, at: history.now() };
    },

    /** The first id that nobody has seen before belongs to the write that is being made. */
    writeWith(id) {
      const { making, writes } = history;
      const known = writes.find((write) => write.id === id);
      if (known || !making || making.id) return known;
      making.id = id;
      writes.push(making);
      return making;
    },

    writeAt: (key) =>
      key.startsWith(PREFIX) ? history.writeWith(key.slice(PREFIX.length)) : undefined,
  };
  return history;
}

export function createWrite(history, page, action, params) {
  return {
    name: params.text,
    id: undefined,
    action,
    params,
    owner: page.user,
    maker: page,
    version: page.version,
    made: history.moment(page),
    date: history.device.dateNow(),
    /** Writes wait only for those of their own line. */
    line: history.settings.order === 'scope' ? `${page.user}/${params.note}` : page.user,
    tasks: [],
    requests: [],
    /** The moment at which its record first reached the disk. */
    stored: undefined,
    /** What the disk holds of it now. */
    record: undefined,
    /** The moment at which it ended, with `how`: 'done', 'withdrawn' or 'superseded'. */
    ended: undefined,
    /** It has more than one if it came back because the first was never stored. */
    successors: [],
    isWithdrawn: false,
    isAccepted: false,
    /** The moments at which it was refused, and at which it was retried. */
    refusals: [],
    retries: [],
  };
}

/** What a page starts with, and starts with again when its user changes. */
export const newSession = (history, page, user) => ({
  user,
  loggedIn: history.moment(page),
  /** The listed writes, each with its entry. */
  listed: new Map(),
  /** When each write was first listed. */
  listedSince: new Map(),
  rows: [],
  /** The writes whose `done` a middleware has heard. */
  heardDone: new Set(),
});

export function noteLogIn(history, page) {
  const logOut = history.logOuts.get(page.user);
  if (logOut) history.returns.push({ user: page.user, logOut, logIn: page.loggedIn });
  history.logOuts.delete(page.user);
}

export const isBefore = (one, other) => !!one && one.count < other.count;

/** Whether the first write must be sent before the second. */
export const comesBefore = (older, newer) =>
  older.line === newer.line &&
  isBefore(older.maker === newer.maker ? older.made : older.stored, newer.made);

/** Whether some page has had the server's yes. */
export const wasAnswered = (write) => write.requests.some(({ isSuccess }) => isSuccess);

/** The log-out that has stopped this page, if one has. */
export function stoppedBy(history, page) {
  const logOut = history.logOuts.get(page.user);
  return logOut && !(page.lastWrite && isBefore(logOut, page.lastWrite)) ? logOut : undefined;
}

export const seconds = (time) => `${+(time / 1000).toFixed(3)} s`;
