// Hears each thing as it happens, adds it to the history, and checks the rules that it could break.
import { describeFile } from './app';
import { checkAnswer, checkRefusal, checkRetry } from './failureRules';
import * as exceptions from './exceptions';
import { comesBefore, stoppedBy, wasAnswered } from './history';
import { BEHAVIOURS } from './platform/server';

const MOST_ATTEMPTS_AT_ONCE = 4;

export function createWatcher(history) {
  const { fail, tell } = history;

  function checkOwner({ page, write }) {
    if (page.user !== write.owner)
      fail('no write under another owner', `${write.name} is ${write.owner}'s`);
    const logOut = stoppedBy(history, page);
    if (logOut && !exceptions.mayMissLogOut(history, page, write, logOut))
      fail('a log-out reaches every tab', `${write.owner} has left ${logOut.page.name}`);
  }

  function checkOrder({ page, write }) {
    for (const older of history.writes) {
      const isWaiting = comesBefore(older, write) && !older.ended && !wasAnswered(older);
      if (isWaiting && !exceptions.mayOvertake(history, page, write, older))
        fail('order', `${write.name} is sent ahead of ${older.name}`);
    }
  }

  function checkOverlap(request) {
    const { page, write } = request;
    const inFlight = history.requests.filter(({ outcome }) => !outcome);
    for (const running of inFlight) {
      const other = running.write;
      const mustWait =
        other === write ||
        (other.line === write.line && running.page === page) ||
        comesBefore(other, write);
      if (mustWait && !exceptions.mayOverlap(history, request, running))
        fail('one attempt at a time', `${running.page.name} is still sending ${other.name}`);
    }
    if (inFlight.filter((running) => running.page === page).length >= MOST_ATTEMPTS_AT_ONCE)
      fail('at most four attempts at once', `${page.name} begins a fifth`);
  }

  function checkSender({ page, write, sent }) {
    const { name, maker, ended, params } = write;
    if (sent.text !== name || sent.photo !== describeFile(params.photo))
      fail('a write is sent as it was made', `${name} is sent as ${JSON.stringify(sent)}`);
    if (write.version > page.version) fail('a newer version is left alone', `${name} is sent`);
    if (page.app.confirmed().isPaused) fail('canSend holds a write', `${page.name} is paused`);
    if (ended) {
      if (
        !exceptions.mayMissEnding(history, page, write) &&
        !exceptions.mayComeBack(history, page, write)
      )
        fail('no ended write comes back', `${name} was ${ended.how}`);
    } else if (page !== maker && maker.isOpen() && maker.listed.has(write)) {
      if (!exceptions.maySendForMaker(history, page, write))
        fail('the tab that made a write sends it', `${maker.name} has ${name}, and responds`);
    }
  }

  function onRequest(request) {
    const { page, sent, behaviour } = request;
    const write = (request.write = history.writeWith(sent.key));
    tell(`  ${page.name} sends ${sent.text}, and the server ${behaviour}.`);
    if (!write) return fail('a write keeps its key', `${sent.text} has a new one`);
    request.begun = history.moment(page);
    checkOwner(request);
    checkSender(request);
    checkOrder(request);
    checkOverlap(request);
    checkRetry(history, request);
    history.requests.push(request);
    write.requests.push(request);
  }

  function onRequestEnd(request) {
    request.isSuccess = request.outcome === 'answered' && BEHAVIOURS[request.behaviour].accepts;
    if (request.write) checkAnswer(history, request);
  }

  /** Whether what replaced this write is safe, or has itself been withdrawn. */
  const isReplaced = ({ successors }) =>
    successors.some(
      (next) =>
        next.stored ||
        next.isAccepted ||
        next.refusals.length ||
        next.isWithdrawn ||
        isReplaced(next),
    );

  function onDiskChange(key, value, { page }) {
    const write = history.writeAt(key);
    if (!write) return;
    const hadRecord = !!write.record;
    // A record with files is no text, and the rules need only know that it is there.
    write.record = typeof value === 'string' ? JSON.parse(value) : value;
    tell(`  ${page.name} ${value ? 'stores' : 'removes'} ${write.name}.`);
    if (value) {
      write.stored ??= history.moment(page);
      write.keepers = undefined;
      if (!hadRecord) write.recordSince = history.now();
      if (!hadRecord && write.ended) write.revived = history.moment(page);
    } else if (!write.isAccepted && !write.isWithdrawn) {
      const successor = write.successors.at(-1);
      if (!successor) fail('no stored write is lost', `${write.name} is still alive`);
      else if (!isReplaced(write))
        fail('a superseded record waits for its successor', `${successor.name} is not stored`);
    }
  }

  function onEvent(page, phase, id, { reason, result }) {
    const write = history.writeWith(id);
    if (!write || phase === 'started') return;
    const { name } = write;
    tell(`  ${page.name} hears that ${name} is ${phase}${reason ? ` (${reason})` : ''}.`);
    const end = (how) => (write.ended ??= { ...history.moment(page), how });
    const isSender = write.requests.some((request) => request.page === page);
    if (phase !== 'cancelled' && page !== write.maker && !isSender)
      fail('only the tabs that made or sent a write hear its ending', `${page.name} did neither`);

    if (phase === 'done') {
      if (page.heardDone.has(write)) fail('done is heard once', `${name} was done already`);
      if (!write.isAccepted || result?.saved !== id)
        fail("done has the server's result", `${name} has ${JSON.stringify(result)}`);
      page.heardDone.add(write);
      end('done');
    } else if (phase === 'failed') {
      checkRefusal(history, page, write);
      write.refusals.push(history.moment(page));
    } else if (reason === 'superseded' && history.making?.mayReplace.includes(write)) {
      write.successors.push(history.making);
      end('superseded');
    } else if (write.isLeftByRetry && page === write.maker && !/cleared|elsewhere/.test(reason)) {
      write.isWithdrawn = true;
      end('withdrawn');
    } else if (!/cleared|elsewhere/.test(reason) && !write.ended) {
      fail('only a deliberate act withdraws a write', `${name} is cancelled as ${reason}`);
    }
  }

  const isBeingDropped = (write) =>
    history.making?.mayReplace.includes(write) || write.isLeftByRetry;

  function checkRows(page, rows) {
    for (const write of page.rows) {
      const mayGo =
        write.refusals.length ||
        write.isWithdrawn ||
        isBeingDropped(write) ||
        (write.ended && write.ended.how !== 'done');
      if (!rows.includes(write) && !mayGo)
        fail('no row disappears', `${page.name} no longer shows ${write.name}`);
    }
    const double = rows.find((write, at) => rows.indexOf(write) < at);
    if (double) fail('no row shows twice', `${page.name} shows ${double.name} twice`);
    page.rows = rows;
  }

  function checkList(page, listed) {
    for (const write of page.listed.keys()) {
      if (!listed.has(write) && !write.ended && !wasAnswered(write) && !isBeingDropped(write))
        fail('a live write stays listed', `${page.name} no longer lists ${write.name}`);
    }
    for (const [write, { createdAt, isStored }] of listed) {
      if (!page.listedSince.has(write)) page.listedSince.set(write, history.now());
      if (!history.settings.listsDetails) continue;
      if (createdAt !== write.date)
        fail(
          'createdAt is the time of dispatch',
          `${write.name} is ${createdAt - write.date} ms off`,
        );
      if (isStored && !write.stored) fail('isStored is true', `${write.name} was never stored`);
    }
    page.listed = listed;
  }

  function onState(page) {
    if (!page.app || page.isResetting || page.app.confirmed().user !== page.user) return;
    const state = page.app.getState();
    const rows = state.rows.map(history.writeWith);
    const listed = new Map(state.outbox.map((entry) => [history.writeWith(entry.id), entry]));
    const foreign = [...rows, ...listed.keys()].find(({ owner }) => owner !== page.user);
    if (foreign)
      fail(
        "no owner sees another's writes",
        `${page.name} shows ${foreign.name} to ${page.user ?? 'nobody'}`,
      );
    checkRows(page, rows);
    checkList(page, listed);
  }

  function onFault(page, error, { step }) {
    tell(`  onError in ${page.name} hears of "${step}": ${error?.message}`);
    page.reports++;
    if (!page.expectsReport && !exceptions.faultsOf(history, page, 0).length)
      fail('onError hears only of faults', `${page.name} has had none`);
  }

  const onBug = (page, error) => fail('nothing throws', `${page?.name ?? 'A page'}: ${error}`);

  return {
    onRequest,
    onRequestEnd,
    onAccepted: ({ write }) => write && (write.isAccepted = true),
    onDiskChange,
    onEvent,
    onState,
    onFault,
    onBug,
    onConsole: (page, args) => onBug(page, args.join(' ')),
  };
}
