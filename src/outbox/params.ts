// A write's params as they are stored: JSON, in which a description stands in for each file.
import { mistake, tagOf } from '../checks/check.js';
import { isPlainData } from '../checks/untrusted.js';

const MAX_LENGTH = 5_000_000;
const MAX_FILE_BYTES = 100 * 2 ** 20;

export interface StoredFile {
  /** The keys that lead to its description, beginning with `params`. */
  path: string[];
  /** Bytes, where the browser would not store a `Blob`. */
  content: Blob | ArrayBuffer;
}

type Fields = Record<string, unknown>;

const isFile = (value: unknown): value is File => /File]|Blob]/.test(tagOf(value));

/** A copy in which `{ name, type, size, lastModified }` replaces each file. A `Blob` has two of these. */
export function describeFiles(value: unknown): unknown {
  if (isFile(value)) {
    const { name, type, size, lastModified } = value;
    return name === undefined ? { type, size } : { name, type, size, lastModified };
  }
  if (Array.isArray(value)) return value.map(describeFiles);
  if (Object(value) !== value || !isPlainData(value)) return value;
  const fields = Object.entries(value as Fields);
  return Object.fromEntries(fields.map(([name, field]) => [name, describeFiles(field)]));
}

/** A copy through JSON, and its files. It throws, naming the field, for anything that JSON would change. */
export function copyForStoring<Given extends object>(
  given: Given,
  type: string,
  allowsFiles: boolean | undefined,
): Given & { files?: StoredFile[] } {
  const paths = new Map<unknown, string[]>();
  const files: StoredFile[] = [];
  let fileBytes = 0;

  // A replacer gets what `toJSON` made, so the real value is read from its holder.
  function checkField(this: Fields, name: string): unknown {
    const value = this[name];
    const above = paths.get(this);
    const path = above ? [...above, name] : [];
    if (typeof value === 'object' && isFile(value) && allowsFiles && path[0] === 'params') {
      files.push({ path, content: value });
      fileBytes += value.size;
      return describeFiles(value);
    }
    const isKept =
      typeof value === 'object'
        ? isPlainData(value)
        : Number.isFinite(value) ||
          /string|boolean/.test(typeof value) ||
          (value === undefined && !Array.isArray(this));
    if (!isKept) {
      const fix = isFile(value) ? 'See the option "files"' : 'The outbox stores it: convert it';
      throw mistake(`${path.join('.')} of ${type}`, 'JSON', value, fix);
    }
    paths.set(value, path);
    return value;
  }

  const text = JSON.stringify(given, checkField);
  const tooLarge = (part: string, limit: string, size: number): Error =>
    mistake(`the ${part} of ${type}`, `at most ${limit}`, size, 'Upload it outside the outbox');
  if (text.length > MAX_LENGTH) throw tooLarge('params', '5 MB', text.length);
  if (fileBytes > MAX_FILE_BYTES) throw tooLarge('files', '100 MB', fileBytes);
  const copy = JSON.parse(text) as Given;
  return files.length ? { ...copy, files } : copy;
}

/** The params with their files back in place. It reads none of their bytes. */
export function paramsWithFiles(stored: { params?: unknown; files?: StoredFile[] }): unknown {
  if (!stored.files) return stored.params;
  const copy = describeFiles({ params: stored.params }) as Fields;
  for (const { path, content } of stored.files) {
    const holder = path.slice(0, -1).reduce((fields, name) => fields[name] as Fields, copy);
    const field = path[path.length - 1] as string;
    const description = holder[field] as FilePropertyBag & { name?: string };
    holder[field] =
      description.name === undefined
        ? new Blob([content], description)
        : new File([content], description.name, description);
  }
  return copy.params;
}
