// One device: its browser's shared parts, and the globals that each of its pages sees.
import { createRandom } from '../random';
import { createChannels, ForbiddenChannel } from './channels';
import { createDatabase } from './indexedDb';
import { createLockManager, FORBIDDEN_LOCKS } from './locks';
import { createLoop, createPage } from './loop';
import { createServer } from './server';
import { createAsyncStorage, createDisk, createSyncStorage } from './storage';
import { Blob, clone, File, Target } from './values';

const MATH = Object.fromEntries(Object.getOwnPropertyNames(Math).map((name) => [name, Math[name]]));

export function createDevice({ seed, browser, storage, refusesBlobs }, listener) {
  const loop = createLoop(createRandom(seed));
  const disk = createDisk(loop, listener.onDiskChange);
  const device = {
    loop,
    disk,
    database: createDatabase(loop, disk, { refusesBlobs }),
    locks: createLockManager(loop),
    channels: createChannels(loop),
    server: createServer(loop, listener),
    /** What the calendar said when the loop began. The user can set it back. */
    epoch: Date.UTC(2030, 0),
    dateNow: () => Math.floor(device.epoch + loop.now),
    openPage,
  };

  class DeviceDate extends Date {
    static now = device.dateNow;
    constructor(...args) {
      super(...(args.length ? args : [device.dateNow()]));
    }
  }

  function openPage(name, tab?) {
    const page = Object.assign(createPage(loop, name), { tab });
    const window = new Target();
    const locks = browser === 'forbids locks' ? FORBIDDEN_LOCKS : device.locks.locksFor(page);
    const log = (...args) => listener.onConsole(page, args);

    const globals = {
      addEventListener: window.addEventListener.bind(window),
      removeEventListener: window.removeEventListener.bind(window),
      document: Object.assign(new Target(), { visibilityState: 'visible', hidden: false }),
      navigator: {
        locks: browser === 'has no locks' ? undefined : locks,
        get onLine() {
          return device.server.isOnline;
        },
      },
      BroadcastChannel:
        browser === 'forbids channels' ? ForbiddenChannel : device.channels.classFor(page),
      ...(storage === 'IndexedDB' && { indexedDB: device.database.factoryFor(page) }),
      fetch: device.server.fetchFor(page),
      setTimeout: page.setTimeout,
      clearTimeout: page.clearTimeout,
      Date: DeviceDate,
      performance: { now: () => loop.now - page.openedAt },
      Math: { ...MATH, random: loop.random.next },
      crypto: { getRandomValues: (bytes) => bytes.map(() => loop.random.below(256)) },
      console: { warn: log, error: log },
      structuredClone: clone,
      Blob,
      File,
      // Tells the page's copy of the library which mutant `npm run test:mutation` is trying.
      __stryker__: { activeMutant: process.env.__STRYKER_ACTIVE_MUTANT__ },
    };

    function setVisible(isVisible) {
      const { document } = globals;
      if (document.hidden !== isVisible) return;
      document.hidden = !isVisible;
      document.visibilityState = isVisible ? 'visible' : 'hidden';
      document.fire('visibilitychange');
      // The event bubbles.
      window.fire('visibilitychange', { target: document });
    }

    const createStorage = { sync: createSyncStorage, async: createAsyncStorage }[storage];
    return Object.assign(page, {
      window,
      globals,
      setVisible,
      storage: createStorage?.(disk, page, loop),
    });
  }

  return device;
}
