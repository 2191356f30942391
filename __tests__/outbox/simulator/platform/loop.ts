// The clock, and the event loop of every page. Nothing here waits for real time.

/** Called from a promise callback, as here, `nextTick` comes after all other promise callbacks. */
const afterPromiseCallbacks = () => new Promise((resolve) => process.nextTick(resolve));

export function createLoop(random) {
  /** The next one is last. */
  const agenda = [];

  const loop = {
    now: 0,
    random,
    /** How long it takes to reach another process of the browser. */
    hop: () => 0.2 + random.next() * random.oneOf(1, 1, 4),

    at(time, run) {
      const entry = { time, run };
      let index = agenda.length;
      while (index && agenda[index - 1].time <= time) index--;
      agenda.splice(index, 0, entry);
      return entry;
    },

    cancel(entry) {
      const index = agenda.indexOf(entry);
      if (index >= 0) agenda.splice(index, 1);
    },

    /** Gives a function that runs things later, but never ahead of what it was given before. */
    inOrder() {
      let last = 0;
      return (run, delay = loop.hop()) => loop.at((last = Math.max(last, loop.now + delay)), run);
    },

    isIdle: () => !agenda.length,

    async runFor(time) {
      const end = loop.now + time;
      await undefined;
      await afterPromiseCallbacks();
      for (let count = 0; agenda.length && agenda.at(-1).time <= end; count++) {
        if (count > 100_000) throw new Error('The pages never come to rest.');
        const entry = agenda.pop();
        loop.now = entry.time;
        entry.run();
        await afterPromiseCallbacks();
      }
      loop.now = end;
    },
  };
  return loop;
}

/** One load of a tab. While it is frozen its tasks wait, and once it is closed they are dropped. */
export function createPage(loop, name) {
  /** The tasks that are due, by source. The platform keeps order within a source, and no other. */
  const due = new Map();
  let lastTimerId = 0;

  function runNext(source) {
    const isHeard = page.hearsWhileFrozen && page.isOpen() && source.startsWith('messages');
    if (!page.isResponding() && !isHeard) return;
    due.get(source).shift()?.();
  }

  const page = {
    name,
    openedAt: loop.now,
    closedAt: Infinity,
    /** Each is `{ from, until }`. */
    freezes: [],
    /** Chromium delivers a channel's messages to a page that it has frozen. */
    hearsWhileFrozen: false,
    timers: new Map(),
    /** What the browser does when the page has gone. Each is told whether it crashed. */
    cleanUps: [],

    isOpen: () => page.closedAt === Infinity,
    isFrozen: () => page.freezes.at(-1)?.until === Infinity,
    isResponding: () => page.isOpen() && !page.isFrozen(),

    /** Call it from the loop. The task runs now, unless the page is frozen or has older ones. */
    runTask(source, task) {
      if (!due.has(source)) due.set(source, []);
      due.get(source).push(task);
      runNext(source);
    },

    /** A task that is sent to the page by another process. */
    queueTask(source, task, delay?) {
      page.lineTo(source)(() => page.runTask(source, task), delay);
    },

    lines: new Map(),
    lineTo(name) {
      if (!page.lines.has(name)) page.lines.set(name, loop.inOrder());
      return page.lines.get(name);
    },

    setTimeout(callback, time = 0, ...args) {
      const id = ++lastTimerId;
      const fire = () => page.timers.delete(id) && callback(...args);
      // A delay that does not fit in 32 bits wraps around.
      const entry = loop.at(loop.now + Math.max(time | 0, 0), () => page.runTask('timer', fire));
      page.timers.set(id, entry);
      return id;
    },

    clearTimeout(id) {
      loop.cancel(page.timers.get(id));
      page.timers.delete(id);
    },

    freeze: () => page.freezes.push({ from: loop.now, until: Infinity }),

    wake() {
      page.freezes.at(-1).until = loop.now;
      for (const [source, tasks] of due) {
        const time = loop.now + loop.random.next() * loop.random.oneOf(1, 20);
        tasks.forEach(() => loop.at(time, () => runNext(source)));
      }
    },

    close(hasCrashed = false) {
      page.closedAt = loop.now;
      page.hasCrashed = hasCrashed;
      page.timers.forEach(loop.cancel);
      for (const cleanUp of page.cleanUps) cleanUp(hasCrashed);
    },
    hasCrashed: false,
  };
  return page;
}
