// What the app can do in a page: write, withdraw, retry, and change its user.
import { mayBeStopped } from './exceptions';
import { createWrite, newSession, noteLogIn, seconds } from './history';
import { File } from './platform/values';

export function createAppSteps(history, watcher) {
  const { device, tell, settings } = history;
  let writeCount = 0;

  /** The writes that a new one is allowed to supersede. */
  function replaceableBy(page, write) {
    const waiting = [...page.listed].filter(([, { status }]) => status !== 'refused');
    const older = waiting.map(([each]) => each).filter(({ line }) => line === write.line);
    const sinceOtherAction = older.slice(
      older.findLastIndex(({ action }) => action !== 'save') + 1,
    );
    const canSupersede = write.action === 'save' && /latest/i.test(settings.mode);
    return sinceOtherAction.filter(
      ({ params }) => canSupersede && params.note === write.params.note,
    );
  }

  /** Gives the new write, the one that was joined, or nothing if the request was blocked. */
  function makeWrite(page, { action = 'add', note = 'n1', hasPhoto, isRepeat }, dispatch?) {
    const earlier = isRepeat && settings.mode === 'join' && history.writes.at(-1);
    const text = `w${++writeCount}`;
    const photo = new File([text], `${text}.png`, { type: 'image/png', lastModified: writeCount });
    const params = earlier
      ? earlier.params
      : { note, text, ...(hasPhoto && settings.hasFiles && { photo }) };
    const write = createWrite(history, page, action, params);
    write.mayReplace = replaceableBy(page, write);
    write.foundDatabaseOpen = device.database.isOpenIn(page);
    const what = `${params.text}${params.photo ? ' with a photo' : ''} to ${params.note}`;
    tell(`${page.name}${dispatch ? "'s workflow" : ''} ${action}s ${what}.`);

    history.lastStepAt = history.now();
    history.making = write;
    let task;
    try {
      task = (dispatch ?? page.app.dispatch)(page.app.writes[action](params));
    } finally {
      history.making = undefined;
    }
    const made = history.writeWith(task.requestId);
    if (!made) return undefined;
    if (made.name !== write.name) history.fail('a write joins only its equal', `not ${made.name}`);
    if (mayBeStopped(history, page)) page.wasStoppedAt = history.now();
    page.lastWrite = write.made;
    made.tasks.push(Object.assign(task, { page }));
    task.settled().then((outcome) => (task.outcome = outcome));
    return made;
  }

  function withdraw(page, write) {
    write.isWithdrawn = true;
    write.ended ??= { ...history.moment(page), how: 'withdrawn' };
  }

  const isInFlight = (page, write) =>
    write.maker === page && page.listed.has(write) && write.tasks.some(({ outcome }) => !outcome);

  function runWorkflow(page, { pause, ending, ...fields }) {
    const { user } = page;
    const flow = { task: undefined, write: undefined };
    async function run({ dispatch, delay, attempt }) {
      await delay(pause);
      if (!page.user) return;
      page.expectsReport ||= page.hasChangedUser;
      const write = (flow.write = makeWrite(page, { ...fields, action: 'add' }, dispatch));
      if (write && page.user !== user)
        history.fail('no write under another owner', `the workflow began under ${user}`);
      if (write && ending === 'awaits it') await write.tasks.at(-1);
      await delay(100);
      if (ending === 'retries' && attempt === 1 && write) write.isLeftByRetry = true;
      if (ending === 'fails' || (ending === 'retries' && attempt === 1)) throw new Error('No');
    }
    tell(`${page.name} starts a workflow that writes after ${seconds(pause)}, and ${ending}.`);
    const { plain, retrying } = page.app.workflows;
    flow.task = page.app.dispatch((ending === 'retries' ? retrying : plain)(run));
    flow.task.settled().then(() => (flow.isOver = true));
    page.workflows.push(flow);
  }

  function changeUser(page, { user, clearsAll }) {
    if (user === page.user) return;
    tell(user ? `${user} logs in to ${page.name}.` : `${page.user} logs out of ${page.name}.`);
    if (page.user) history.logOuts.set(page.user, history.moment(page));
    for (const other of history.openPages())
      if (mayBeStopped(history, other)) other.wasStoppedAt = history.now();
    history.cookie = user;
    Object.assign(page, newSession(history, page, user), { hasChangedUser: true });
    noteLogIn(history, page);
    if (clearsAll) page.app.dispatch(page.app.spud.clearAll());
    page.app.dispatch({ type: 'user', payload: user });
  }

  const pick = (list, index = 0) => list[index % list.length];
  const refusedIn = (page) =>
    [...page.listed].flatMap(([write, { status }]) => (status === 'refused' ? write : []));

  return {
    write: (page, step) => page.user && makeWrite(page, step),
    workflow: (page, step) => page.user && runWorkflow(page, step),
    logIn: changeUser,
    guessUser(page, { user }) {
      tell(`${page.name} guesses that it has switched to ${user}, which will fail.`);
      page.app.dispatch(page.app.switchAccount(user));
    },
    discard(page, { index }) {
      const write = pick([...page.listed.keys()], index);
      if (!write) return;
      tell(`${page.name} discards ${write.name}.`);
      withdraw(page, write);
      page.app.dispatch(page.app.outbox.discard(write.id));
    },
    cancel(page, { index }) {
      const write = pick(
        history.writes.filter((each) => isInFlight(page, each)),
        index,
      );
      if (!write) return;
      tell(`${page.name} cancels the task of ${write.name}.`);
      withdraw(page, write);
      for (const task of write.tasks) if (task.page === page) task.cancel();
    },
    cancelWorkflow(page) {
      const { task, write } = page.workflows.findLast(({ isOver }) => !isOver) ?? {};
      if (!task) return;
      tell(`${page.name} cancels its workflow.`);
      if (write && isInFlight(page, write)) withdraw(page, write);
      task.cancel();
    },
    cancelAll(page) {
      tell(`${page.name} dispatches cancelAll().`);
      const refused = refusedIn(page);
      for (const write of page.listed.keys()) if (!refused.includes(write)) withdraw(page, write);
      page.app.dispatch(page.app.spud.cancelAll());
    },
    retry(page) {
      const refused = refusedIn(page);
      if (!refused.length) return;
      tell(`${page.name} retries ${refused.map(({ name }) => name).join(' and ')}.`);
      for (const write of refused) write.retries.push(history.moment(page));
      page.app.dispatch(page.app.outbox.retry());
    },
    flush(page) {
      tell(`${page.name} dispatches flush().`);
      history.flushedAt = page.flushedAt = history.now();
      page.app.dispatch(page.app.outbox.flush());
    },
    pause(page, { isPaused }) {
      if (!settings.canPause || page.app.confirmed().isPaused === isPaused) return;
      tell(`${page.name} ${isPaused ? 'pauses' : 'resumes'} sending.`);
      page.app.dispatch({ type: 'pause', payload: isPaused });
    },
    async reset(page) {
      tell(`${page.name} resets its root state.`);
      Object.assign(page, { isResetting: true, rows: [] });
      page.app.dispatch({ type: 'reset' });
      await device.loop.runFor(0);
      page.isResetting = false;
      watcher.onState(page);
    },
  };
}
