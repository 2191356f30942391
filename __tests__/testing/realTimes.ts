// What a scenario can do in real time, found by trying every pause, a millisecond at a time.
// It shares nothing with the explorer.
//
// A scenario is `{ setUp, steps }`, and each of those is a list of orders to carry out:
//   { kind: 'setTimeout' | 'delay', name, time, then }   a timer, which carries out `then`
//   { kind: 'debounce', name, time, then }               the same, in place of the last debounce
//   { kind: 'later', name, then }                        a request
//   { kind: 'timeout', name, time, then }                a request, given up after `time`
//   { kind: 'clear', target }                            stops a setTimeout

function carryOut(state, orders) {
  let { timers, requests } = state;
  for (const order of orders) {
    const { kind, name, time, target } = order;
    if (kind === 'clear') timers = timers.filter((timer) => timer.name !== target);
    if (kind === 'debounce') timers = timers.filter((timer) => timer.kind !== 'debounce');
    if (kind === 'later' || kind === 'timeout') requests = [...requests, order];
    if (kind === 'timeout') timers = [...timers, { name: `${name} timeout`, left: time, then: [] }];
    else if (time !== undefined) timers = [...timers, { ...order, left: time }];
  }
  return { ...state, timers, requests };
}

/** A Map from the name of each thing that can happen at this instant, to the state after it. */
function eventsOf(state) {
  const { steps, stepsDone, timers, requests } = state;
  const events = new Map();
  const add = (name, changes, orders) =>
    events.set(name, carryOut({ ...state, ...changes }, orders));
  const without = (list, name) => list.filter((each) => each.name !== name);

  if (steps[stepsDone]) add(`step ${stepsDone}`, { stepsDone: stepsDone + 1 }, steps[stepsDone]);
  for (const { name, then } of requests) {
    const changes = {
      requests: without(requests, name),
      timers: without(timers, `${name} timeout`),
    };
    add(name, changes, then);
  }
  const due = timers.find(({ left }) => left === 0);
  if (due) add(due.name, { timers: without(timers, due.name) }, due.then);
  return events;
}

/** The state a millisecond later, unless a timer must fire first. */
function tick(state) {
  if (state.timers.some(({ left }) => left === 0)) return undefined;
  return { ...state, timers: state.timers.map((timer) => ({ ...timer, left: timer.left - 1 })) };
}

const startOf = ({ setUp, steps }) =>
  carryOut({ steps, stepsDone: 0, timers: [], requests: [] }, setUp);

/** Every order of events, each as one string. */
export function possibleOrders(scenario) {
  const orders = new Set();
  const seen = new Set();
  function visit(state, names) {
    const key = `${names} ${state.timers.map(({ left }) => left)}`;
    if (seen.has(key)) return;
    seen.add(key);
    const events = eventsOf(state);
    if (!events.size && !state.timers.length) orders.add(names.join());
    for (const [name, next] of events) visit(next, [...names, name]);
    const later = tick(state);
    if (later) visit(later, names);
  }
  visit(startOf(scenario), []);
  return [...orders];
}

/** Whether these events can happen at just these times. */
export function isPossible(scenario, events) {
  let state = startOf(scenario);
  let now = 0;
  for (const { name, time } of events) {
    for (; state && now < time; now++) state = tick(state);
    state = state && now === time && eventsOf(state).get(name);
  }
  return !!state;
}
