import { addNote, loadNotes, outbox, store, switches } from './store.js';

const find = (selector, parent = document) => parent.querySelector(selector);

const TIME = new Intl.DateTimeFormat(undefined, { hour: 'numeric', minute: '2-digit' });

/** Newest first. A refused note has lost its guess, so it comes from the outbox's list. */
function selectRows(state) {
  const rows = new Map(Object.values(state.notes).map((note) => [note.id, { note }]));
  for (const write of state.outbox) rows.set(write.params.id, { note: write.params, write });
  return [...rows.values()].sort((one, other) => other.note.writtenAt - one.note.writtenAt);
}

function statusOf(write, { isOffline }) {
  if (!write) return 'Saved';
  if (write.status === 'refused') return 'Refused';
  return write.status === 'sending' && !isOffline ? 'Sending' : 'Waiting';
}

function summarize(writes) {
  const refused = writes.filter(({ status }) => status === 'refused').length;
  const waiting = writes.length - refused;
  const parts = [
    waiting && `${waiting} ${waiting === 1 ? 'change' : 'changes'} waiting`,
    refused && `${refused} refused`,
  ];
  return parts.filter(Boolean).join(', ') || 'All changes saved';
}

function createRow({ id, text, writtenAt }) {
  const row = find('#note').content.firstElementChild.cloneNode(true);
  row.id = id;
  find('.text', row).textContent = text;
  find('time', row).textContent = TIME.format(writtenAt);
  for (const button of row.querySelectorAll('button')) {
    button.onclick = () => {
      store.dispatch(outbox[button.name](row.dataset.writeId));
      find('#text').focus();
    };
  }
  return row;
}

function render() {
  const state = store.getState();
  const list = find('#notes');
  const rows = selectRows(state).map(({ note, write }) => {
    const row = document.getElementById(note.id) ?? createRow(note);
    row.dataset.writeId = write?.id ?? '';
    row.dataset.status = find('.mark', row).textContent = statusOf(write, state.switches);
    return row;
  });
  // A row that stays is not moved, so it keeps the focus.
  for (const row of [...list.children]) if (!rows.includes(row)) row.remove();
  rows.forEach((row, at) => list.children[at] === row || list.insertBefore(row, list.children[at]));

  const summary = summarize(state.outbox);
  if (find('#summary').textContent !== summary) find('#summary').textContent = summary;
}

find('form').onsubmit = (event) => {
  event.preventDefault();
  const text = find('#text').value.trim();
  if (text) store.dispatch(addNote({ id: crypto.randomUUID(), text, writtenAt: Date.now() }));
  event.target.reset();
};

/** What the browser's `online` event would do, and a look at the server's notes. */
function connect() {
  if (store.getState().switches.isOffline) return;
  store.dispatch(outbox.flush());
  store.dispatch(loadNotes());
}

for (const input of document.querySelectorAll('[role=switch]')) {
  input.checked = store.getState().switches[input.name];
  input.onchange = () => {
    store.dispatch(switches.actions.flipped({ [input.name]: input.checked }));
    if (input.name === 'isOffline') connect();
  };
}

store.subscribe(render);
render();
connect();
