// The device's disk, its faults, and the two kinds of `storage` option that reach it.

/** How long after its start an operation that never answers counts as a fault. */
const NEVER = 10_000;

export const storageError = () => new DOMException('The disk failed.', 'UnknownError');

/** `onChange(key, value, operation)` hears each change just after it is made. */
export function createDisk(loop, onChange?) {
  const entries = new Map();
  const disk = {
    entries,
    /** Faults to come, each as `{ tab?, method?, how, count, time }`. */
    planned: [],
    /** Faults that have struck, each as `{ page?, method, how, from, until }`. */
    faults: [],

    /** Begins an operation, which is one call of any of these methods, and decides its fate. */
    begin(page, methods) {
      const from = loop.now;
      const plan = disk.planned.find(
        ({ tab, method, count }) =>
          count && (tab ?? page.tab) === page.tab && (!method || methods.includes(method)),
      );
      if (!plan) return { page, from };
      plan.count--;
      const { how } = plan;
      const time = /never/.test(how) ? NEVER : /late/.test(how) ? plan.time : 0;
      const fault = { page, methods, how, from, until: from + time };
      disk.faults.push(fault);
      return fault;
    },

    getAllKeys: () => [...entries.keys()].sort(),
    getItem: (operation, key) => entries.get(key),
    setItem(operation, key, value) {
      entries.set(key, value);
      onChange?.(key, value, operation);
    },
    removeItem(operation, key) {
      if (entries.delete(key)) onChange?.(key, undefined, operation);
    },
  };
  return disk;
}

/** What each kind of fault does to an operation. */
export const fateOf = ({ how = '', from, until }) => ({
  takesEffect: how !== 'fails' && how !== 'never happens',
  fails: how.startsWith('fails'),
  answers: !how.startsWith('never'),
  effectDelay: how === 'happens late' ? until - from : 0,
  answerDelay: how === 'answers late' ? until - from : 0,
});

const METHODS = ['getAllKeys', 'getItem', 'setItem', 'removeItem'];

const storageOf = (call) =>
  Object.fromEntries(METHODS.map((method) => [method, (...args) => call(method, args)]));

/** Like `localStorage`. It cannot be slow, so its only fault is to throw. */
export const createSyncStorage = (disk, page) =>
  storageOf((method, args) => {
    const operation = disk.begin(page, [method]);
    const { takesEffect, fails } = fateOf(operation);
    const result = takesEffect ? disk[method](operation, ...args) : undefined;
    if (fails || !takesEffect) throw storageError();
    return result;
  });

/** Like AsyncStorage. Operations keep their order, except that a late one is overtaken. */
export const createAsyncStorage = (disk, page, loop) =>
  storageOf(
    (method, args) =>
      new Promise((resolve, reject) => {
        const operation = disk.begin(page, [method]);
        const { takesEffect, fails, answers, effectDelay, answerDelay } = fateOf(operation);

        function perform() {
          if (page.hasCrashed || (effectDelay && !page.isOpen())) return;
          const result = takesEffect ? disk[method](operation, ...args) : undefined;
          if (!answers) return;
          const answer = () => (fails ? reject(storageError()) : resolve(result));
          if (answerDelay) loop.at(loop.now + answerDelay, () => page.queueTask('storage', answer));
          else page.queueTask('storage', answer);
        }

        if (effectDelay) loop.at(loop.now + effectDelay, perform);
        else page.lineTo('disk')(perform);
      }),
  );
