// As much of IndexedDB as the default storage needs: one table, which is the disk.
//
// Transactions run one at a time, in the order that they reach the database, and all or nothing.
// One that has not called `commit()` ends only when its page has heard its last request. So it is
// lost if the page closes, and holds up every tab while the page is frozen.
import { fateOf, storageError } from './storage';
import { clone, hasBlob, Target } from './values';

export function createDatabase(loop, disk, { refusesBlobs = false } = {}) {
  const line = [];
  const connections = new Set();
  let exists = false;

  function finish(job, error?) {
    if (job !== line[0]) return;
    line.shift();
    if (job.stall) job.stall.until = loop.now;
    const { takesEffect, fails, answers, answerDelay } = fateOf(job.operation);
    if (takesEffect && !error)
      for (const { method, args } of job.requests.filter(isChange))
        disk[method](job.operation, ...args);
    const answer = () =>
      job.page.queueTask('database', () => job.end(fails ? storageError() : error));
    if (answerDelay) loop.at(loop.now + answerDelay, answer);
    else if (answers) answer();
    if (line.length) start(line[0]);
  }

  const isChange = ({ method }) => method === 'setItem' || method === 'removeItem';

  /** What a request finds, with the earlier changes of its own transaction. */
  function resultOf(job, request) {
    if (isChange(request)) return request.args[0];
    const changes = job.requests.slice(0, job.requests.indexOf(request)).filter(isChange);
    const entries = changes.length ? new Map(disk.entries) : disk.entries;
    for (const { method, args } of changes)
      entries[method === 'setItem' ? 'set' : 'delete'](...args);
    if (request.method === 'getItem') return clone(entries.get(request.args[0]));
    return [...entries.keys()].sort();
  }

  /** Runs the requests that are new, and then commits or waits for the page. */
  function serve(job) {
    if (job !== line[0]) return;
    const { takesEffect, answers } = fateOf(job.operation);
    const isAbandoned = !job.page.isOpen() && (job.page.hasCrashed || !job.isCommitted);
    if (isAbandoned || job.isAborted) return finish(job, new DOMException('', 'AbortError'));
    if (refusesBlobs && job.requests.some(({ args }) => hasBlob(args)))
      return finish(job, new DOMException('Error preparing Blob data.', 'UnknownError'));
    const fresh = job.requests.filter(({ isServed }) => !isServed);
    if (!takesEffect || !answers || !fresh.length) return finish(job);
    for (const request of fresh) {
      const result = resultOf(job, request);
      request.isServed = true;
      job.page.queueTask('database', () => request.succeed(result));
    }
    if (job.isCommitted || !job.requests.some(isChange)) return finish(job);
    job.page.queueTask('database', () => job.page.lineTo('disk')(() => serve(job)));
    loop.at(loop.now + 50, () => noteStall(job));
  }

  /** To every other page, a transaction that is stuck is a fault of the storage. */
  function noteStall(job) {
    if (job !== line[0] || job.stall) return;
    job.stall = { methods: [], how: 'stalls', from: job.startedAt, until: Infinity };
    disk.faults.push(job.stall);
  }

  function start(job) {
    const { effectDelay } = fateOf(job.operation);
    job.startedAt = loop.now;
    if (effectDelay) noteStall(job);
    loop.at(loop.now + (effectDelay || 0.1), () => serve(job));
  }

  function createTransaction(page, mode) {
    const transaction = new Target();
    const job = { page, requests: [], end };
    let isActive = true;

    function end(error) {
      transaction.error = error ?? null;
      if (!error) return transaction.fire('complete');
      for (const { request } of job.requests.filter(({ isServed }) => !isServed)) {
        request.error = error;
        request.fire('error');
        transaction.fire('error', { target: request });
      }
      transaction.fire('abort');
    }

    function ask(method, ...args) {
      if (!isActive || job.isCommitted) throw new DOMException('', 'TransactionInactiveError');
      if (isChange({ method }) && mode !== 'readwrite') throw new DOMException('', 'ReadOnlyError');
      const request = new Target();
      const succeed = (result) => Object.assign(request, { result }).fire('success');
      job.requests.push({ request, method, args, succeed });
      return request;
    }

    const table = {
      getAllKeys: () => ask('getAllKeys'),
      get: (key) => ask('getItem', key),
      put: (value, key) => ask('setItem', key, clone(value)),
      delete: (key) => ask('removeItem', key),
    };
    page.lineTo('disk')(() => {
      isActive = false;
      const methods = job.requests.map(({ method }) => method);
      job.operation = disk.begin(page, methods);
      if (line.push(job) === 1) start(job);
    });
    return Object.assign(transaction, {
      objectStore: () => table,
      commit: () => void (job.isCommitted = true),
      abort: () => void (job.isAborted = true),
    });
  }

  function connect(page) {
    const connection = Object.assign(new Target(), {
      page,
      createObjectStore() {},
      close: () => void connections.delete(connection),
      transaction(table, mode) {
        if (connections.has(connection)) return createTransaction(page, mode);
        throw new DOMException('The connection is closing.', 'InvalidStateError');
      },
    });
    connections.add(connection);
    return connection;
  }

  /** A page's `indexedDB`. */
  function factoryFor(page) {
    page.cleanUps.push(() =>
      page.lineTo('disk')(() => line[0]?.page === page && serve(line[0]), 5),
    );
    return {
      open() {
        const request = new Target();
        const { fails, answers, effectDelay, answerDelay } = fateOf(disk.begin(page, ['open']));
        function answer() {
          if (fails) return Object.assign(request, { error: storageError() }).fire('error');
          request.result = connect(page);
          if (!exists) request.fire('upgradeneeded');
          exists = true;
          request.fire('success');
        }
        const time = loop.now + effectDelay + answerDelay + loop.hop();
        if (answers) loop.at(time, () => page.queueTask('database', answer));
        return request;
      },
    };
  }

  const connectionsOf = (page) => [...connections].filter((each) => each.page === page);

  return {
    factoryFor,
    isOpenIn: (page) => connectionsOf(page).length > 0,
    disconnect(page, isAnnounced) {
      for (const connection of connectionsOf(page)) {
        connection.close();
        if (isAnnounced) page.queueTask('database', () => connection.fire('close'));
        disk.faults.push({ page, methods: [], how: 'closes', from: loop.now, until: loop.now });
      }
    },
  };
}
