// Web Locks. The manager is in another process, so every request, grant and release takes a moment.

const refusal = (name, message) => Promise.reject(new DOMException(message, name));

function mistakeIn(name, { mode, ifAvailable, steal, signal }) {
  if (name.startsWith('-')) return 'A name cannot begin with a hyphen.';
  if (steal && (ifAvailable || mode === 'shared')) return 'Only a plain request can steal.';
  if (signal && (steal || ifAvailable)) return 'Only a request that may wait can have a signal.';
}

export function createLockManager(loop) {
  let held = [];
  let pending = [];

  function isGrantable(request) {
    const isInTheWay = ({ name, mode }) =>
      name === request.name && (mode === 'exclusive' || request.mode === 'exclusive');
    const first = pending.find(({ name }) => name === request.name) ?? request;
    return first === request && !held.some(isInTheWay);
  }

  function grantWhatIsFree() {
    for (const request of [...pending]) {
      if (!isGrantable(request)) continue;
      pending.splice(pending.indexOf(request), 1);
      held.push(request);
      request.page.queueTask('locks', request.onGranted);
    }
  }

  function drop(isDropped) {
    held = held.filter((request) => !isDropped(request));
    pending = pending.filter((request) => !isDropped(request));
    grantWhatIsFree();
  }

  function receive(request, { steal, ifAvailable }) {
    if (steal) {
      const isRobbed = ({ name }) => name === request.name;
      for (const lock of held.filter(isRobbed)) lock.page.queueTask('locks', lock.onStolen);
      pending.unshift(request);
      held = held.filter((lock) => !isRobbed(lock));
    } else if (ifAvailable && !isGrantable(request)) {
      request.page.queueTask('locks', request.onUnavailable);
    } else {
      pending.push(request);
    }
    grantWhatIsFree();
  }

  /** A page's `navigator.locks`. */
  function locksFor(page) {
    let isConnected = false;
    const tellManager = (run, delay?) =>
      page.lineTo('lock manager')(() => {
        isConnected = true;
        run();
      }, delay);
    page.cleanUps.push(() =>
      tellManager(() => drop((request) => request.page === page), loop.random.oneOf(1, 5, 50)),
    );

    function request(name, ...rest) {
      const callback = rest.pop();
      const options = { mode: 'exclusive', ...rest[0] };
      const { mode, signal } = options;
      const mistake = mistakeIn(name, options);
      if (mistake) return refusal('NotSupportedError', mistake);
      if (signal?.aborted) return Promise.reject(signal.reason);

      return new Promise((resolve, reject) => {
        const call = (lock) => new Promise((settle) => settle(callback(lock)));
        const release = () => tellManager(() => drop((other) => other === request));
        let isAborted = false;
        function onAbort() {
          // Chromium misses an abort that comes right after a page's first request.
          if (!isConnected && loop.random.chance(0.5)) return;
          isAborted = true;
          release();
          reject(signal.reason);
        }
        const request = {
          page,
          name,
          mode,
          onGranted() {
            if (isAborted) return;
            signal?.removeEventListener('abort', onAbort);
            call({ name, mode }).finally(release).then(resolve, reject);
          },
          onUnavailable: () => resolve(call(null)),
          onStolen: () => reject(new DOMException('The lock was stolen.', 'AbortError')),
        };
        signal?.addEventListener('abort', onAbort);
        tellManager(() => receive(request, options));
      });
    }

    const describe = ({ name, mode, page }) => ({ name, mode, clientId: page.name });
    const query = () =>
      new Promise((resolve) =>
        tellManager(() => {
          const snapshot = { held: held.map(describe), pending: pending.map(describe) };
          page.queueTask('locks', () => resolve(snapshot));
        }),
      );

    return { request, query };
  }

  return {
    locksFor,
    /** The names that a page holds or waits for. */
    namesOf: (page) =>
      [...held, ...pending].filter((each) => each.page === page).map(({ name }) => name),
  };
}

/** As in a sandboxed frame. */
export const FORBIDDEN_LOCKS = {
  request: () => refusal('SecurityError', 'Locks are not allowed here.'),
  query: () => refusal('SecurityError', 'Locks are not allowed here.'),
};
