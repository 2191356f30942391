import { dropPreview } from './previews.js';
import { selectRows, selectSummary } from './rows.js';
import { keepSaved } from './saving.js';
import { addNote, loadNotes, outbox, store, switches } from './store.js';

const find = (selector, parent = document) => parent.querySelector(selector);

const [form, list, photoInput] = ['form', '#notes', '#photo'].map((selector) => find(selector));
const switchInputs = document.querySelectorAll('[role=switch]');
/** Each note's element, by its id. */
const items = new Map();

function setText(element, text = '') {
  if (element.textContent !== text) element.textContent = text;
}

function renderRow({ id, text, photoUrl, writeId, status, age, reason }) {
  if (!items.has(id)) items.set(id, find('#note').content.firstElementChild.cloneNode(true));
  const item = items.get(id);
  item.dataset.status = status;
  for (const [part, words] of Object.entries({ text, age, reason, status })) {
    setText(find(`.${part}`, item), words);
  }
  const image = find('img', item);
  if (photoUrl && image.getAttribute('src') !== photoUrl) image.src = photoUrl;
  if (photoUrl?.startsWith('/')) dropPreview(id);
  for (const button of item.querySelectorAll('button')) {
    button.onclick = () => {
      store.dispatch(outbox[button.name](writeId));
      if (button.name === 'discard') dropPreview(id);
      find('#text').focus();
    };
  }
  return item;
}

function render() {
  const state = store.getState();
  const shown = selectRows(state).map(renderRow);
  // A row that stays is not moved, so it keeps the focus.
  for (const [id, item] of items) {
    if (shown.includes(item)) continue;
    item.remove();
    items.delete(id);
  }
  shown.forEach(
    (item, at) => list.children[at] === item || list.insertBefore(item, list.children[at]),
  );
  setText(find('#summary'), selectSummary(state));
  for (const input of switchInputs) input.checked = state.switches[input.name];
}

photoInput.onchange = () => setText(find('#photo-name'), photoInput.files[0]?.name ?? 'Photo');

form.onsubmit = (event) => {
  event.preventDefault();
  const text = find('#text').value.trim();
  const [photo] = photoInput.files;
  if (!text && !photo) return;
  try {
    store.dispatch(addNote({ id: crypto.randomUUID(), text, photo, writtenAt: Date.now() }));
  } catch (error) {
    // The outbox cannot keep this note, as when its photo is over 100 MB. It stays in the form.
    return setText(find('#problem'), error.message);
  }
  setText(find('#problem'));
  form.reset();
  photoInput.onchange();
};

for (const input of switchInputs) {
  input.onchange = () => store.dispatch(switches.actions.flipped({ [input.name]: input.checked }));
}

let wasOffline = true;

/** Does what the browser's `online` event would, and looks at the server's notes. */
function followConnection() {
  const { isOffline } = store.getState().switches;
  const isBack = wasOffline && !isOffline;
  wasOffline = isOffline;
  if (!isBack) return;
  store.dispatch(outbox.flush());
  store.dispatch(loadNotes());
}

keepSaved();
for (const update of [render, followConnection]) {
  store.subscribe(update);
  update();
}
// The ages change by themselves.
setInterval(render, 5000);
