// What can happen in a run. Each step tells itself in words, and does nothing if it does not apply.
import { startApp } from './app';
import { createAppSteps } from './appSteps';
import { hasOneTab } from './exceptions';
import { newSession, noteLogIn, seconds } from './history';

const times = (count) => ({ 1: 'once', [Infinity]: 'from now on' })[count] ?? `${count} times`;

export function createSteps(history, watcher) {
  const { device, tabs, tell, settings } = history;
  const { disk, server } = device;
  const loads = [0, 0, 0, 0];

  function load(tab, version) {
    // A reload of A is A2.
    const page = device.openPage('ABCD'[tab] + (loads[tab]++ ? loads[tab] : ''), tab);
    const { cookie } = history;
    Object.assign(page, { version, reports: 0, workflows: [] }, newSession(history, page, cookie));
    tell(`${page.name} loads${version > 1 ? ' version 2' : ''}, as ${cookie ?? 'nobody'}.`);
    noteLogIn(history, page);
    tabs[tab] = page;
    page.app = startApp(page, settings, cookie, watcher);
  }

  function hide(page, persisted) {
    page.window.fire('pagehide', { persisted });
    page.setVisible(false);
  }

  /** The page's promise callbacks still run before it goes. */
  async function leave(page) {
    if (page.isResponding()) hide(page, false);
    await device.loop.runFor(0);
    page.close(page.isFrozen());
    tabs[page.tab] = undefined;
  }

  const appSteps = createAppSteps(history, watcher);

  /** These need a page that responds. */
  const USER_STEPS = {
    ...appSteps,
    async writeAndLeave(page, { count, ...fields }) {
      if (!page.user) return;
      for (let left = count; left; left--) appSteps.write(page, fields);
      page.window.addEventListener('pagehide', () => appSteps.write(page, fields));
      tell(`${page.name} navigates away in the same task, and writes once more in pagehide.`);
      await leave(page);
    },
    show(page) {
      tell(`${page.name} is hidden, and shown again.`);
      page.setVisible(false);
      page.nudgedAt = history.now();
      page.setVisible(true);
    },
    async freeze(page, { how = 'hangs' }) {
      // A browser keeps no page in that cache that holds a lock.
      if (how === 'enters the back/forward cache' && device.locks.namesOf(page).length) return;
      tell(`${page.name} ${how}.`);
      page.isCached = how === 'enters the back/forward cache';
      if (page.isCached) hide(page, true);
      if (how !== 'hangs') page.setVisible(false);
      await device.loop.runFor(0);
      page.hearsWhileFrozen = how === 'is frozen';
      page.freeze();
    },
  };

  /** These need a page. */
  const TAB_STEPS = {
    wake(page) {
      if (!page.isFrozen()) return;
      tell(`${page.name} wakes.`);
      const { isCached } = page;
      page.wake();
      page.isCached = false;
      page.queueTask('window', () => {
        page.setVisible(true);
        if (isCached) page.window.fire('pageshow', { persisted: true });
      });
    },
    close(page) {
      tell(`${page.name} closes.`);
      return leave(page);
    },
    crash(page) {
      tell(`${page.name} crashes.`);
      page.close(true);
      tabs[page.tab] = undefined;
    },
    async reload(page, { version = page.version }) {
      await TAB_STEPS.close(page);
      await device.loop.runFor(20);
      load(page.tab, version);
    },
    holdUpMessages(page, { time }) {
      tell(`Messages to ${page.name} are held up for ${seconds(time)}.`);
      device.channels.holdUp(page, time);
    },
    disconnect(page, { isAnnounced }) {
      if (!device.database.isOpenIn(page)) return;
      tell(
        `${page.name}'s connection to IndexedDB dies, with ${isAnnounced ? 'a' : 'no'} close event.`,
      );
      device.database.disconnect(page, isAnnounced);
    },
  };

  const DEVICE_STEPS = {
    open: ({ tab, version = 1 }) => tabs[tab] || load(tab, version),
    wait() {},
    network({ isOnline }) {
      if (server.isOnline === isOnline) return;
      tell(`The device goes ${isOnline ? 'online' : 'offline'}.`);
      server.isOnline = isOnline;
      for (const page of history.openPages())
        page.queueTask('window', () => {
          if (isOnline) page.nudgedAt = history.now();
          page.window.fire(isOnline ? 'online' : 'offline');
        });
    },
    server({ behaviour, count, note }) {
      tell(`The server ${behaviour}${note ? ` for ${note}` : ''}, ${times(count)}.`);
      server.planned.unshift({ behaviour, count, note });
    },
    mendServer() {
      if (server.planned.splice(0).length) tell('The server works again.');
    },
    storage({ tab, method, how, count, time }) {
      if (settings.storage === 'sync' && !how.startsWith('fails')) how = 'fails';
      const where = tab === undefined ? 'every tab' : `tab ${'ABCD'[tab]}`;
      const delay = how.endsWith('late') ? ` by ${seconds(time)}` : '';
      tell(`In ${where}, ${method ?? 'any storage operation'} ${how}${delay}, ${times(count)}.`);
      disk.planned.unshift({ tab, method, how, count, time });
    },
    mendStorage() {
      if (disk.planned.splice(0).length) tell('The storage works again.');
    },
    clearData() {
      tell("The user clears the site's data.");
      history.clearedAt = history.now();
      disk.entries.clear();
      for (const write of history.writes.filter(({ record }) => record)) {
        const keepers = history.openPages().filter(({ listed }) => listed.has(write));
        write.keepers = keepers.map((page) => ({ page, loggedIn: page.loggedIn }));
        write.record = undefined;
      }
      for (const page of history.openPages()) device.database.disconnect(page, true);
    },
    setClockBack() {
      tell('The clock is set back an hour.');
      device.epoch -= 3_600_000;
    },
  };

  return async function take(step) {
    if (hasOneTab(settings) && step.tab) step = { ...step, tab: 0 };
    const page = tabs[step.tab];
    const told = history.story.length;
    if (step.do in DEVICE_STEPS) DEVICE_STEPS[step.do](step);
    else if (step.do in TAB_STEPS) await (page && TAB_STEPS[step.do](page, step));
    else await (page?.isResponding() && USER_STEPS[step.do](page, step));
    if (history.story.length > told) history.lastStepAt = history.now();
  };
}
