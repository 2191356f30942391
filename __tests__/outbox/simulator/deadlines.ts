// The rules that say what must have happened by now. They are checked as time passes, and at the end.
import * as exceptions from './exceptions';
import { retryAfterOf } from './failureRules';
import { isBefore, MOMENT, wasAnswered } from './history';

const { LONGEST_BACK_OFF, recoveryTime, wasOutOfTouch } = exceptions;

/** For what needs no waiting at all. */
const AT_ONCE = 1000;
const FOR_A_FROZEN_TAB = 5000;
const FOR_THE_STORAGE = 10_000;
/** A few seconds, in which a reload can get its own writes back. */
const FOR_TAKING_ON = 6000;
/** A tab listens this long for news of a write before it decides alone. */
const FOR_AN_ENDING = 5000;

/** A page that has been running, with a working storage and prompt messages, for a while. */
function isSettled(history, page) {
  const since = history.now() - AT_ONCE;
  return (
    page.loggedIn.at < since &&
    !wasOutOfTouch(history, page, since) &&
    recoveryTime(history, page) < since
  );
}

function checkPage(history, page) {
  const { fail, settings } = history;
  const since = history.now() - AT_ONCE;
  for (const write of history.writes) {
    if (write.owner !== page.user || write.version > page.version) continue;
    const { name, ended, record } = write;
    const entry = page.listed.get(write);
    if (ended) {
      const isExcused =
        exceptions.mayMissEnding(history, page, write) ||
        exceptions.mayComeBack(history, page, write);
      if (entry && ended.at < since && !isExcused)
        fail('a write ends in every tab', `${page.name} still lists ${name}`);
    } else if (!entry) {
      if (record && write.recordSince < page.loggedIn.at && !wasAnswered(write))
        fail('a tab that loads has every stored write', `${page.name} does not list ${name}`);
    } else if (write.made.at < since) {
      if (entry.status !== 'refused' && !write.refusals.length && !page.rows.includes(write))
        fail('a waiting write shows', `${page.name} has no row for ${name}`);
      if (page === write.maker && !write.stored && !wasAnswered(write))
        fail('a failed store is tried again', `${name} is not stored`);
      if (settings.listsDetails) checkDetails(history, page, write, entry);
    }
  }
}

function checkDetails(history, page, write, { isStored, error, status }) {
  const { name, record, recordSince, requests, retries, refusals } = write;
  const since = history.now() - AT_ONCE;
  const isUntouched = !retries.length && !refusals.length && history.clearedAt < write.made.at;
  if (record && recordSince < since && isUntouched && !isStored)
    history.fail('isStored is true', `${page.name} does not know that ${name} is stored`);
  const last = requests.at(-1);
  const hasFailedHere =
    last?.page === page &&
    isBefore(page.loggedIn, last.begun) &&
    last.until < since &&
    !last.isSuccess &&
    last.outcome !== 'aborted' &&
    !wasOutOfTouch(history, page, last.from) &&
    !exceptions.mayBeStopped(history, page) &&
    !(page.wasStoppedAt >= last.from);
  if (hasFailedHere && isUntouched && status === 'waiting' && !error)
    history.fail('the list says why a write waits', `${page.name} has no error for ${name}`);
}

/** When the pause after a failed request is over, at the latest. */
function endOfPause(request) {
  const { page, isSuccess, outcome, hasTimedOut } = request;
  const until = exceptions.timeNoticed(page, request.until);
  if (isSuccess || (outcome === 'aborted' && !hasTimedOut) || outcome === 'closed') return until;
  const asked = retryAfterOf(request);
  const cutAt = Math.max(page.flushedAt ?? 0, asked ? 0 : (page.nudgedAt ?? 0));
  return cutAt > until + MOMENT ? cutAt : until + Math.max(asked, LONGEST_BACK_OFF);
}

/** How long the oldest write of a line may wait, once nothing else holds it. */
function longestWait(history, write, since) {
  const pages = history.openPages().filter(({ user }) => user === write.owner);
  const able = pages.filter((page) => page.isResponding() && page.version >= write.version);
  const isHeld = (page) => exceptions.mayBeStopped(history, page) || page.app.confirmed().isPaused;
  if (!able.length || pages.some(isHeld)) return Infinity;
  if (able.some((page) => exceptions.mayHaveBeenFull(history, page, since))) return Infinity;
  if (history.device.channels.delays.some(({ until }) => until >= since)) return Infinity;

  const isTroubled = history.openPages().some((page) => recoveryTime(history, page) > since);
  const frozen = history.openPages().filter((page) => page.isFrozen()).length;
  const wait =
    AT_ONCE +
    frozen * FOR_A_FROZEN_TAB +
    (isTroubled ? FOR_THE_STORAGE + exceptions.slowTimeOf(history, since) : 0) +
    (exceptions.mayWaitInVain(history, write) ? FOR_TAKING_ON + FOR_AN_ENDING : 0);
  const holders = able.filter((page) => page.listed.has(write));
  if (holders.includes(write.maker) && !exceptions.hasLostClaim(history, write)) return wait;
  if (holders.length) {
    const isReload = holders.some(({ loggedIn }) => loggedIn.at >= write.maker.closedAt);
    return isReload && pages.length === 1 ? wait : Math.max(wait, FOR_A_FROZEN_TAB + AT_ONCE);
  }
  if (isTroubled || !write.record) return Infinity;
  const isUnnoticed = able.every((page) => exceptions.mayGoUnnoticed(history, page, write));
  return isUnnoticed ? Infinity : wait + FOR_TAKING_ON + FOR_A_FROZEN_TAB;
}

function isWaiting(history, write) {
  const entries = history.openPages().flatMap(({ listed }) => listed.get(write) ?? []);
  if (entries.length) return entries.some(({ status }) => status !== 'refused');
  return write.record && !write.record.refusal;
}

function checkProgress(history) {
  const seen = new Set();
  for (const write of history.writes) {
    if (seen.has(write.line) || !isWaiting(history, write)) continue;
    seen.add(write.line);
    if (write.ended || write.refusals.length) continue;
    let since = history.lastStepAt;
    const sameLine = history.writes.filter(({ line }) => line === write.line);
    for (const other of sameLine) {
      const last = other.requests.at(-1);
      if (!last || (!last.outcome && last.page.isFrozen())) continue;
      since = Math.max(since, other.ended ? last.until : endOfPause(last));
    }
    const waited = history.now() - since;
    if (waited > AT_ONCE && waited > longestWait(history, write, since))
      history.fail('nothing blocks the line', `${write.name} has waited ${Math.round(waited)} ms`);
  }
}

export function checkDeadlines(history) {
  for (const page of history.openPages()) {
    if (!isSettled(history, page)) continue;
    checkPage(history, page);
    const isPlainFault = ({ how, page: struck, methods }) =>
      struck === page && /fails|never/.test(how) && methods.includes('setItem') && page.lastWrite;
    const hasFault = history.device.disk.faults.some(isPlainFault);
    if (hasFault && !page.reports && !exceptions.mayMendSilently(history, page))
      history.fail('onError hears each fault', `in ${page.name} it has heard none`);
  }
  checkProgress(history);
}

/** The faults have stopped, and each owner has come back and retried what was refused. */
export function checkEnd(history) {
  const { fail, device } = history;
  for (const write of history.writes) {
    const { name, ended } = write;
    if (!write.isAccepted && !ended && !exceptions.mayBeLost(history, write))
      fail('no stored write is lost', `${name} never reached the server`);
    if (write.record) fail('nothing is left', `${name} is still stored`);
    if (write.tasks.some(({ page, outcome }) => page.isOpen() && !outcome))
      fail('no task hangs', `that of ${name} does`);
  }
  for (const page of history.openPages()) {
    const [lock] = device.locks.namesOf(page);
    if (page.listed.size) fail('nothing is left', `${page.name} still lists a write`);
    if (lock) fail('an idle tab holds no lock', `${page.name} has ${lock}`);
    if (page.timers.size) fail('an idle tab holds no timer', `${page.name} has one`);
  }
  for (const [key, value] of device.disk.entries)
    if (typeof value !== 'string') fail('nothing is left', `a file is still stored, at ${key}`);
}
