import { bindAsyncActions, isAnyOf, listen } from 'redux-spud';
import { actions, store } from './store.js';

const LOG_LENGTH = 100;

const { search, report, guide } = bindAsyncActions(store, actions);
const find = (selector, parent = document) => parent.querySelector(selector);

// Everything is written with textContent, so typed text stays text.
function showStatus(element, { status, error }, labels) {
  element.dataset.status = status;
  element.textContent = error ? (error.data?.why ?? error.message) : (labels[status] ?? '');
}

function createRow({ id, name, latin }) {
  const element = find('#bird').content.firstElementChild.cloneNode(true);
  const button = find('button', element);
  find('b', element).textContent = name;
  find('i', element).textContent = latin;
  button.addEventListener('click', () => report.start(id));
  const stop = report.forKey(id).subscribe((state) => {
    const labels = { waiting: 'Sending…', success: `Seen ${state.data?.count}×` };
    showStatus(find('.status', element), state, labels);
    button.textContent = state.error ? 'Retry' : 'I saw it';
    button.ariaLabel = `${button.textContent}: ${name}`;
  });
  return { element, stop };
}

function showSearch() {
  const input = find('#search');
  let rows = [];
  input.addEventListener('input', () => search.start(input.value));
  search.subscribe((state) => {
    const found = `${state.data?.length} found${input.value && ` for “${input.value}”`}`;
    showStatus(find('#search-status'), state, { waiting: 'Searching…', success: found });
  });
  search.onSuccess((birds) => {
    for (const row of rows) row.stop();
    rows = birds.map(createRow);
    find('#birds').replaceChildren(...rows.map((row) => row.element));
  });
  search.start('');
}

function showGuide() {
  const button = find('#guide-button');
  button.addEventListener('click', () => guide.start());
  guide.subscribe((state) => {
    const labels = { waiting: 'Downloading…', success: `${state.data} bytes` };
    showStatus(find('#guide-status'), state, labels);
    find('#guide-progress').value = state.status === 'success' ? 1 : (state.progress ?? 0);
    button.textContent = state.status === 'waiting' ? 'Cancel' : 'Download';
  });
}

function showLog() {
  const log = find('#log');
  listen(store, isAnyOf(...Object.values(actions)), ({ type, payload, meta }) => {
    const { phase } = meta.spud;
    const params = phase === 'started' ? payload : payload.params;
    const details = [JSON.stringify(params), payload?.reason, payload?.progress?.toFixed(2)];
    const line = document.createElement('li');
    line.dataset.phase = phase;
    line.textContent = [type, ...details].filter(Boolean).join(' ');
    log.prepend(line);
    log.children[LOG_LENGTH]?.remove();
  });
}

showLog();
showSearch();
showGuide();
