// Scenarios that are known to be hard. The same rules judge them as judge the random ones.
const [A, B, C] = [0, 1, 2];

const step = (name, tab?, fields?) => ({ do: name, tab, ...fields });
const open = (tab) => step('open', tab);
const add = (tab) => step('write', tab);
const save = (tab) => step('write', tab, { action: 'save' });
const reload = (tab) => step('reload', tab, { wait: 2000 });
const logIn = (tab, user) => step('logIn', tab, { user, wait: 2000 });
const wait = (time) => step('wait', undefined, { wait: time });
const thenWait = (made, time) => ({ ...made, wait: time });
const offline = step('network', undefined, { isOnline: false });
const online = step('network', undefined, { isOnline: true });
const storage = (method, how, count = 1) => step('storage', undefined, { method, how, count });
const server = (behaviour, count) => step('server', undefined, { behaviour, count });
const workflow = (ending, pause = 0) => step('workflow', A, { ending, pause });

/** Each is the steps, and then any settings. */
export const STORIES = {
  'a reload beside an idle tab': [[open(B), open(A), offline, add(A), add(A), reload(A), add(A)]],
  'two tabs write by turns, and a third opens': [
    [open(A), open(B), offline, add(A), add(B), add(A), open(C), wait(2000)],
  ],
  'a reload beside a frozen tab': [
    [open(B), open(A), step('freeze', B), offline, add(A), reload(A), online, wait(20_000)],
  ],
  'a tab is frozen in mid-attempt, and still hears messages': [
    [
      ...[open(A), open(B), server('takes 20 s', 1), add(A)],
      ...[step('freeze', A, { how: 'is frozen' }), add(B), wait(20_000)],
    ],
  ],
  'a log-out while another tab has a write waiting': [
    [open(A), open(B), offline, add(B), logIn(A, null), logIn(A, 'Bob'), online],
  ],
  'the keys cannot be read at start-up': [
    [
      open(A),
      offline,
      add(A),
      step('close', A),
      online,
      storage('getAllKeys', 'fails'),
      open(A),
      add(A),
    ],
  ],
  'a store fails once': [[open(A), offline, storage('setItem', 'fails'), add(A), wait(5000)]],
  'a superseded record cannot be removed at first': [
    [open(A), offline, save(A), storage('removeItem', 'fails'), save(A), wait(2000), reload(A)],
  ],
  'a successor cannot be stored': [
    [open(A), offline, save(A), storage('setItem', 'fails', Infinity), save(A), reload(A)],
  ],
  'a store never answers': [
    [open(A), storage('setItem', 'never happens'), { ...add(A), wait: 20_000 }],
  ],
  'the connection dies with no event': [
    [open(A), offline, step('disconnect', A), add(A), wait(60_000)],
    { storage: 'IndexedDB' },
  ],
  'five writes and a navigation, and a sixth in pagehide': [
    [open(A), offline, step('writeAndLeave', A, { count: 5 })],
    { storage: 'IndexedDB' },
  ],
  'BroadcastChannel throws': [[open(A), add(A)], { browser: 'forbids channels' }],
  'a page with an empty outbox': [[open(A)]],
  'a CDN answers 522': [[open(A), server('answers 522', 3), add(A)]],
  'a portal answers for over an hour': [
    [open(A), server('is hidden by a portal', Infinity), add(A), wait(3_700_000)],
  ],
  'a 409 follows a lost reply': [
    [open(A), server('answers 409 with Retry-After', 1), server('loses its reply', 1), add(A)],
  ],
  'the server answers 500 for a while': [
    [open(A), server('answers 500', Infinity), add(A), wait(120_000)],
  ],
  'an upload takes 90 s': [[open(A), server('takes 90 s', Infinity), add(A), wait(200_000)]],
  'a workflow writes after the user has changed': [
    [open(A), workflow('awaits it', 2000), logIn(A, 'Bob')],
  ],
  'an optimistic switch of account': [
    [open(A), offline, step('guessUser', A, { user: 'Bob' }), add(A), wait(5000)],
  ],
  'the owner changes while a write shows': [[open(A), offline, add(A), logIn(A, 'Bob')]],
  'a workflow ends before its write is sent': [[open(A), offline, workflow('returns')]],
  'two different writes under join': [[open(A), offline, save(A), save(A)], { mode: 'join' }],
  'another action stands between two saves': [[open(A), offline, save(A), add(A), save(A)]],
  'a log-out whose mark cannot be stored': [
    [
      ...[open(A), open(B), open(C), offline, add(A)],
      ...[storage('setItem', 'never happens'), logIn(B, null), online, wait(20_000)],
    ],
  ],
  'a tab is in the back/forward cache while a write ends and its owner leaves': [
    [
      ...[open(A), open(B), offline, add(A)],
      step('freeze', B, { how: 'enters the back/forward cache' }),
      ...[online, wait(2000), logIn(A, null), step('wake', B), wait(20_000)],
    ],
  ],
  'the keys never come at start-up, while new writes go ahead': [
    [
      ...[open(A), offline, add(A), storage('getAllKeys', 'never happens'), reload(A)],
      ...[add(A), add(A), online, wait(20_000)],
    ],
  ],
  'an older version loads while a third tab has a newer write': [
    [
      ...[offline, open(B), step('open', A, { version: 2 }), add(A), add(B)],
      ...[step('reload', B, { version: 2, wait: 7000 }), step('reload', A, { version: 1 })],
    ],
    { seed: 3 },
  ],
  'a tab writes after two log-outs, of which only the first left its mark': [
    [
      ...[open(A), open(B), open(C), offline, add(C), logIn(A, null)],
      ...[storage('setItem', 'never happens'), logIn(B, null), add(C), online, wait(30_000)],
    ],
  ],
  'a page gives its write a new place, and goes before it has told the others': [
    [
      ...[offline, open(A), thenWait(open(B), 0), thenWait(reload(B), 300), thenWait(add(A), 2)],
      ...[
        thenWait(reload(A), 30),
        thenWait(add(B), 30),
        thenWait(add(B), 10),
        thenWait(reload(B), 2),
      ],
      ...[thenWait(add(B), 2), thenWait(add(A), 0), thenWait(step('setClockBack'), 10)],
      thenWait(reload(B), 300),
    ],
    { seed: 3, storage: 'IndexedDB' },
  ],
  'a tab writes before it can read, and another writes next': [
    [
      ...[open(B), offline, storage('getAllKeys', 'fails'), thenWait(open(A), 20)],
      ...[
        thenWait(add(A), 20),
        step('holdUpMessages', A, { time: 2000, wait: 0 }),
        add(B),
        wait(5000),
      ],
    ],
  ],
  'the root state is reset': [[open(A), offline, add(A), step('reset', A)]],
};
