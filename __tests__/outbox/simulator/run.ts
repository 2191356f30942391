// Plays one scenario to its end, and says which rule it broke, if any.
import { runInThisContext } from 'node:vm';
import { checkDeadlines, checkEnd } from './deadlines';
import { createHistory } from './history';
import { createDevice } from './platform/device';
import { createSteps } from './steps';
import { createWatcher } from './watcher';

/** Jest gives a test a copy of `process`, which hears nothing. */
const realProcess = runInThisContext('process');

/** Long enough for a timeout that has doubled, and for every back-off. */
const TIME_TO_SETTLE = 150_000;

async function pass(history, time) {
  const { loop } = history.device;
  // The deadlines are just over 1, 6 and 11 seconds.
  for (let slice = 1300; time >= 0 && !history.broken; slice = slice < 5000 ? 5000 : slice * 1.5) {
    await loop.runFor(Math.min(slice, time));
    checkDeadlines(history);
    if ((time -= slice) <= 0) return;
  }
}

/** Stops the faults. Then each owner logs in to every tab, and retries what was refused. */
async function finish(history, take) {
  const tabs = [0, 1, 2, 3];
  async function inEachTab(step) {
    for (const tab of tabs) await take({ ...step, tab });
  }
  async function settle() {
    const isBusy = () => !history.broken && !history.device.loop.isIdle();
    await pass(history, 2000);
    for (let left = TIME_TO_SETTLE; left > 0 && isBusy(); left -= 30_000)
      await pass(history, 30_000);
  }

  await take({ do: 'mendStorage' });
  await take({ do: 'mendServer' });
  await take({ do: 'network', isOnline: true });
  await inEachTab({ do: 'wake' });
  await inEachTab({ do: 'pause', isPaused: false });
  // A slow disk may still be working through a long queue.
  const slow = history.device.disk.faults.filter(({ how }) => how.endsWith('late'));
  await pass(
    history,
    slow.reduce((sum, { from, until }) => sum + until - from, 0),
  );
  await settle();

  const isUnfinished = (write) => write.record || (!write.ended && write.maker.isOpen());
  const isListed = (write) => history.openPages().some(({ listed }) => listed.has(write));
  for (const user of new Set([history.cookie ?? 'Ann', 'Ann', 'Bob'])) {
    const left = () =>
      history.writes.filter(
        (write) => write.owner === user && (isUnfinished(write) || isListed(write)),
      );
    if (!left().length) continue;
    await inEachTab({ do: 'logIn', user });
    await inEachTab({ do: 'retry' });
    await settle();
    // A tab that loads can send everything, and its log-in lets the stopped tabs go on.
    for (let round = 0; round < 3 && left().length; round++) {
      history.cookie = user;
      const version = Math.max(...left().map((write) => write.version));
      const tab = tabs.find((each) => !history.tabs[each]) ?? 0;
      if (!round) await take({ do: 'open', tab, version });
      if (!round && history.openPages().every((page) => page.openedAt < history.now()))
        await take({ do: 'reload', tab: 0, version });
      await pass(history, 2000);
      await inEachTab({ do: 'retry' });
      await settle();
    }
  }
  checkEnd(history);
}

export async function run({ settings, steps }) {
  const history = createHistory(settings);
  const watcher = createWatcher(history);
  history.device = createDevice(settings, watcher);
  const take = createSteps(history, watcher);

  const jestListeners = realProcess.listeners('unhandledRejection');
  realProcess.removeAllListeners('unhandledRejection');
  realProcess.on('unhandledRejection', (error) => watcher.onBug(undefined, error));
  try {
    for (const step of steps) {
      if (history.broken) break;
      await take(step);
      await pass(history, step.wait ?? 300);
    }
    if (!history.broken) await finish(history, take);
  } catch (error) {
    watcher.onBug(undefined, error.stack);
  }
  // Node tells of a rejection only once its queue of ticks is empty.
  await new Promise(setImmediate);
  realProcess.removeAllListeners('unhandledRejection');
  for (const listener of jestListeners) realProcess.on('unhandledRejection', listener);
  return history;
}
