// Every case in which a rule is allowed to break. No other file excuses anything.
import { isBefore, MOMENT, stoppedBy } from './history';

/** The longest pause between two tries, whether of the storage or of the server. */
export const LONGEST_BACK_OFF = 30_000;

const BROKEN_AFTER = 10_000;

const touches = (since) => (span) => span.until >= since;

export const faultsOf = ({ device }, page, since) =>
  device.disk.faults.filter((fault) => (fault.page ?? page) === page && fault.until >= since);

const wasFrozen = (page, since) => page.freezes.some(touches(since));

const missedMessages = ({ device }, page, since) =>
  device.channels.delays.some((delay) => delay.page === page && delay.until >= since);

/** To other tabs, one whose messages are late is the same as one that is frozen. */
export const wasOutOfTouch = (history, page, since) =>
  wasFrozen(page, since - MOMENT) || missedMessages(history, page, since - MOMENT);

/** A page that freezes just after something has reached it acts on that only when it wakes. */
export const timeNoticed = (page, at) =>
  page.freezes.findLast(({ from }) => from >= at && from < at + MOMENT)?.until ?? at;

/** Without locks or a channel the outbox assumes one process, so such runs have one tab. */
export const hasOneTab = ({ browser }) => browser !== 'is complete';

/** The page's storage has been failing for 10 s, and may not have been tried since. */
function isStorageBroken(history, page) {
  const now = history.now();
  const faults = faultsOf(history, page, page.openedAt);
  const lastChance = page.freezes.find(touches(now - 2000))?.from ?? now;
  if (!faults.some(touches(lastChance - LONGEST_BACK_OFF - BROKEN_AFTER))) return false;
  const isLong = faults.length > 2 || faults.some(({ from, until }) => until - from > 3000);
  return isLong && faults.some(({ from }) => from < now - BROKEN_AFTER + MOMENT);
}

/** The page that did something had no fair chance to store it, by the given time. */
function wasCutShort(history, { page, at }, by = history.now()) {
  const due = Math.max(at + MOMENT, recoveryTime(history, page));
  const wasStopped = page.freezes.some(({ from, until }) => from < due && until >= at);
  return by < due || page.closedAt < due || wasStopped;
}

/** The clock gave the newer write no later time, and its page had no news of the older one yet. */
const cannotBeOrdered = (history, older, newer) =>
  older.maker !== newer.maker &&
  history.writes.some(({ made, date }) => !isBefore(older.made, made) && newer.date <= date) &&
  (newer.made.at < older.stored.at + MOMENT ||
    wasOutOfTouch(history, newer.maker, older.made.at) ||
    wasCutShort(history, newer.made));

/** A write that is made as its page loads goes behind all that the page finds from that millisecond. */
const mayBeMovedBack = (history, { maker, made, date }) =>
  made.at < maker.loggedIn.at + 1 &&
  history.writes.some((other) => other.maker !== maker && other.date === date);

/** `newer` is being sent by this page while `older` is still unanswered. */
export function mayOvertake(history, page, newer, older) {
  // A refused write holds nothing back, and a retried one has lost its place.
  if (older.refusals.length || newer.refusals.length) return true;
  if (isStorageBroken(history, page)) return true;
  if (cannotBeOrdered(history, older, newer) || mayBeMovedBack(history, older)) return true;
  if (page.listed.has(older)) return false;
  // A write that is not on the disk is known only to the tabs that have it.
  if (!older.record || older.recordSince > history.now() - MOMENT) return true;
  // Nor does one hold anything back that no open tab can send.
  const canSend = (other) =>
    other.listedSince.get(older) < history.now() - 1000 &&
    other.listed.has(older) &&
    !wasOutOfTouch(history, other, newer.made.at) &&
    !mayBeStopped(history, other) &&
    !(other.wasStoppedAt > history.now() - 1000 - MOMENT);
  return (
    older.version > page.version &&
    (wasOutOfTouch(history, page, newer.made.at) || !history.openPages().some(canSend))
  );
}

/** `request` begins while `running` is in flight, in the same line. */
export function mayOverlap(history, request, running) {
  if (request.page === running.page) return false;
  // A tab that does not respond loses its turn, even in mid-attempt.
  if ([running, request].some(({ page }) => wasOutOfTouch(history, page, running.from - 5000)))
    return true;
  if (request.write === running.write) return false;
  // The news that it was withdrawn is on its way, or the two have no order between them.
  if (running.write.ended || request.write.ended) return true;
  return mayOvertake(history, request.page, request.write, running.write);
}

/** A page that has lost its turn, or has been stopped, drops the outcome. */
export const mayHaveDroppedReply = (history, { page, from }) =>
  page.freezes.length > 0 ||
  history.device.channels.delays.length > 0 ||
  page.wasStoppedAt >= from ||
  mayBeStopped(history, page);

/** A tab runs at most four attempts at once. */
export const mayHaveBeenFull = ({ settings, requests }, page, since) =>
  settings.order === 'scope' &&
  requests.filter((each) => each.page === page && each.from <= since && each.until >= since)
    .length >= 4;

/** An attempt whose pause was cut short is not one of the five. */
export const mayGetExtraAttempt = ({ page, write }) =>
  page.flushedAt >= write.made.at || page.nudgedAt >= write.made.at;

/** Its maker has let go of it since, and is now one holder among others. */
export const hasLostClaim = (history, { maker, made, refusals }) =>
  refusals.length > 0 ||
  isBefore(made, maker.loggedIn) ||
  maker.wasStoppedAt >= made.at ||
  mayBeStopped(history, maker);

/** This page sends a write whose maker is open, and lists it. */
export function maySendForMaker(history, page, write) {
  const { maker, made, requests } = write;
  // Once one tab has taken over, those that have the write follow its lock and not the maker's.
  const involved = [page, maker, ...requests.map((request) => request.page)];
  // A page that loads in the same moment finds that the maker holds no lock yet.
  const isTooSoon = Math.abs(page.loggedIn.at - made.at) < MOMENT;
  return (
    involved.some((each) => wasOutOfTouch(history, each, made.at)) ||
    isTooSoon ||
    hasLostClaim(history, write)
  );
}

/** Its record was cleared, a tab has missed an ending, or a closed tab's write may count as older. */
export const mayWaitInVain = (history, write) =>
  !!write.keepers ||
  history.device.channels.delays.some(({ isLost, page }) => isLost && page.isOpen()) ||
  history.writes.some((other) => write.stored && cannotBeOrdered(history, write, other));

/** The page sends, or still lists, a write that has ended. */
export function mayMissEnding(history, page, write) {
  const { ended } = write;
  if (page === ended.page) return false;
  if (history.now() - ended.at < MOMENT || missedMessages(history, page, ended.at)) return true;
  // Other tabs are told that it is superseded only once its successor is stored.
  if (ended.how === 'superseded' && wasCutShort(history, ended)) return true;
  // On waking it may read the disk before its messages, and find a record that could not be removed.
  if (write.record && wasFrozen(page, history.now() - MOMENT)) return true;
  // A page that came to have it only then knows only what the disk said.
  const listedAt = page.listedSince.get(write) ?? history.now();
  return listedAt > ended.at - MOMENT && wasCutShort(history, ended, listedAt - MOMENT);
}

/** A store that was late, or in doubt, brought the record back and its page could not undo that. */
export const mayComeBack = (history, page, write) =>
  !!write.revived && wasCutShort(history, write.revived, page.listedSince.get(write) - MOMENT);

/** The page sends although its owner has logged out elsewhere. */
export function mayMissLogOut(history, page, write, logOut) {
  if (history.now() - logOut.at < MOMENT && !wasFrozen(page, logOut.at)) return true;
  // Its record was cleared, so the page takes the other for an outbox on another storage.
  if (write.keepers && history.clearedAt <= logOut.at) return true;
  // So it does if the other has not heard of its write yet. Then only the mark can tell it.
  if (
    write.stored?.at > logOut.at - MOMENT &&
    isBefore(write.made, logOut) &&
    wasCutShort(history, logOut)
  )
    return true;
  // Only the storage can tell a page that has had no message yet.
  const isMarkUnread =
    wasCutShort(history, logOut) ||
    history.clearedAt >= logOut.at ||
    // An owner who had no stored write leaves no mark.
    !(write.stored?.at < logOut.at) ||
    write.ended?.at < logOut.at + MOMENT ||
    // A page that is still logging in removes the mark.
    wasCutShort(history, page.loggedIn, logOut.at) ||
    faultsOf(history, page, logOut.at - LONGEST_BACK_OFF).length > 0;
  const hasJustWoken = wasFrozen(page, history.now() - MOMENT);
  return isMarkUnread && (hasJustWoken || missedMessages(history, page, logOut.at));
}

/** A write lets its page go on only once the news of the log-out has reached that page. */
export function mayBeStopped(history, page) {
  const logOut = history.logOuts.get(page.user);
  // A log-in may overtake the log-out's mark, or its page may go before it has told the others.
  const isMissed = ({ user, logOut, logIn }) =>
    user === page.user &&
    (wasCutShort(history, logOut, Math.max(logIn.at, page.loggedIn.at)) ||
      (logIn.at >= page.loggedIn.at && wasCutShort(history, logIn)));
  if (history.returns.some(isMissed)) return true;
  if (!logOut || stoppedBy(history, page)) return !!logOut;
  return page.lastWrite.at < logOut.at + MOMENT || wasOutOfTouch(history, page, logOut.at);
}

/** The write never reached the server, and nobody withdrew it. */
export function mayBeLost(history, write) {
  const { maker, stored, keepers } = write;
  // Its record was cleared with the site's data, and each page that had it has let go.
  if (keepers)
    return keepers.every(({ page, loggedIn }) => !page.isOpen() || page.loggedIn !== loggedIn);
  if (stored || maker.isOpen()) return false;
  // Only the default storage, open and working, keeps a write from a page's last moment.
  return (
    !write.foundDatabaseOpen ||
    maker.hasCrashed ||
    // Reading a file's bytes takes longer than the page has left.
    (write.params.photo && history.settings.refusesBlobs) ||
    faultsOf(history, maker, maker.openedAt).length > 0
  );
}

/** A photo that cannot be stored is tried again as bytes, and only that try is reported. */
export const mayMendSilently = (history, page) =>
  history.writes.some(({ maker, params }) => maker === page && params.photo);

/** The wait is limited for each operation, so several slow ones add up. */
export const slowTimeOf = ({ device }, since) =>
  device.disk.faults
    .filter(({ how, until }) => how.endsWith('late') && until >= since)
    .reduce((sum, { from, until }) => sum + Math.min(until - from, BROKEN_AFTER), 0);

/** The time by which a page must have got over its storage's faults. */
export function recoveryTime(history, page) {
  const faults = faultsOf(history, page, page.openedAt);
  if (!faults.length) return 0;
  const last = Math.max(...faults.map(({ until }) => until));
  if (faults.length > 1) return last + LONGEST_BACK_OFF + BROKEN_AFTER + MOMENT;
  // What was begun behind an operation that never answers has ten seconds of its own.
  return last + (faults[0].how.startsWith('never') ? BROKEN_AFTER : 0) + 1000 + MOMENT;
}

/** A tab that is open already hears of a write from its maker, once that has stored it. */
export const mayGoUnnoticed = (history, page, write) =>
  page.loggedIn.at < write.recordSince + MOMENT &&
  (wasCutShort(history, { page: write.maker, at: write.stored.at }, Infinity) ||
    missedMessages(history, page, write.made.at));
