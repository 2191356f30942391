// The outbox keeps the notes that wait. Keeping the confirmed notes and the switches, and sharing them
// between tabs, is the app's job. Each note has its own key, so no tab saves over another's.
import { selectConfirmed } from 'redux-spud';
import { notes, store, switches } from './store.js';

/** What this tab has saved or taken, by key. It is not saved again, so tabs do not echo. */
const known = new Map([['switches', JSON.stringify(store.getState().switches)]]);

/** A storage that is full, blocked or damaged must not make `dispatch` throw. */
function safely(run) {
  try {
    run();
  } catch (error) {
    console.warn('Could not use localStorage:', error);
  }
}

function save(key, value) {
  const text = JSON.stringify(value);
  if (known.get(key) === text) return;
  known.set(key, text);
  safely(() => localStorage.setItem(key, text));
}

function take(key) {
  const text = localStorage.getItem(key);
  if (!text) return;
  known.set(key, text);
  if (key === 'switches') store.dispatch(switches.actions.flipped(JSON.parse(text)));
  else if (key.startsWith('note/')) store.dispatch(notes.actions.found([JSON.parse(text)]));
}

export function keepSaved() {
  safely(() => Object.keys(localStorage).forEach((key) => safely(() => take(key))));
  addEventListener('storage', ({ key }) => safely(() => take(key)));
  store.subscribe(() => {
    const state = selectConfirmed(store.getState());
    save('switches', state.switches);
    for (const note of Object.values(state.notes)) save(`note/${note.id}`, note);
  });
}
