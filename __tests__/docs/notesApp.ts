// The outbox guide's app, with recipes added to it as their page asks the reader to.
import { readPage } from '../support/docs';

const [, ...SECTIONS] = readPage('docs/outbox-recipes.md').split(/^## /m);
const titleOf = (section) => section.slice(0, section.indexOf('\n'));

export const RECIPES = SECTIONS.map(titleOf);

const [STORAGE_HELPERS] = /^function safely[^]*?(?=^export)/m.exec(readPage('docs/persistence.md'));
const NOTE_WRITES = ['editNote', 'deleteNote', 'saveNote'];

/** The guide's text, with these sections of the recipes, and more options for `createOutbox`. */
export function guideWith(titles, options = '') {
  const sections = titles.map((title) => SECTIONS[RECIPES.indexOf(title)].trim()).join('\n');
  // Two recipes import it, so that each can be pasted alone.
  const recipes = sections.replace(/^import \{ listen \}.*(?=[^]*, listen \})/m, '');
  const writes = [...recipes.matchAll(/const (\w+) = createAsyncAction/g)].map(([, name]) => name);
  const slices = [...recipes.matchAll(/const (\w+) = createSlice/g)].map(([, name]) => name);
  const noteWrites = writes.filter((name) => NOTE_WRITES.includes(name));
  return readPage('docs/outbox.md')
    .replace(/^ *\.addCase\(addNote.*\n/m, (line) =>
      ['addNote', ...noteWrites].map((name) => line.replace('addNote', name)).join(''),
    )
    .replace(
      'const actions = [addNote];',
      () => `\`\`\`\n${recipes}\n\`\`\`ts\n${STORAGE_HELPERS}const actions = [addNote, ${writes}];`,
    )
    .replace('createOutbox({\n', `$&${options}\n`)
    .replace('combineSlices(', `$&${slices.map((name) => `${name}, `).join('')}`);
}

/** The same app, without the note that the guide writes at its start. */
export const appWith = (titles, options) =>
  guideWith(titles, options).replace(/^store\.dispatch\(addNote.*/m, '');

export const guideAndReference = () =>
  readPage('docs/outbox.md') + readPage('docs/outbox-reference.md');
