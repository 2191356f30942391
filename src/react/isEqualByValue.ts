// Comparing the params of `useAsyncLoad`, which are often written inline and so new on each render.
import { tagOf } from '../checks/check.js';
import { isPlainData } from '../checks/untrusted.js';

type Fields = Record<string, unknown>;

const isObject = (value: unknown): value is Fields => typeof value === 'object' && value !== null;

/** What to compare an object by. One that shows nothing, such as a `File`, has only its identity. */
function contentsOf(value: Fields): object | undefined {
  if (Array.isArray(value)) return value;
  if (ArrayBuffer.isView(value)) {
    return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  }
  if (typeof value.toJSON === 'function') return { json: (value.toJSON as () => unknown)() };
  // An iterator would be used up.
  if (Symbol.iterator in value && !('next' in value))
    return { items: [...(value as Iterable<unknown>)] };

  // By tag, since `instanceof` fails for an object from another realm.
  const kind = tagOf(value).slice('[object '.length, -1);
  if (kind === 'RegExp') return [value.source, value.flags];
  if (kind === 'Error') return { ...value, name: value.name, message: value.message };
  if (kind === 'ArrayBuffer') return new Uint8Array(value as unknown as ArrayBuffer);
  if (kind === 'Number' || kind === 'Boolean') return [value.valueOf()];
  return isPlainData(value) || (kind === 'Object' && Object.keys(value).length) ? value : undefined;
}

const isList = (contents: object): contents is ArrayLike<unknown> =>
  Array.isArray(contents) || ArrayBuffer.isView(contents);

/** Functions are not data, so any two are equal. A field that is `undefined` equals a missing one. */
export function isEqualByValue(one: unknown, other: unknown, ancestors: unknown[] = []): boolean {
  if (Object.is(one, other)) return true;
  if (!isObject(one) || !isObject(other)) {
    return typeof one === 'function' && typeof other === 'function';
  }
  if (ancestors.includes(one)) return true;
  if (tagOf(one) !== tagOf(other)) return false;
  const [first, second] = [contentsOf(one), contentsOf(other)];
  if (!first || !second) return false;

  const path = [...ancestors, one];
  if (isList(first) && isList(second)) return areListsEqual(first, second, path);
  return Object.keys({ ...first, ...second }).every((name) =>
    isEqualByValue((first as Fields)[name], (second as Fields)[name], path),
  );
}

function areListsEqual(
  one: ArrayLike<unknown>,
  other: ArrayLike<unknown>,
  path: unknown[],
): boolean {
  if (one.length !== other.length) return false;
  for (let at = 0; at < one.length; at++) {
    if (one[at] !== other[at] && !isEqualByValue(one[at], other[at], path)) return false;
  }
  return true;
}

const DIGEST_DEPTH = 5;
const DIGEST_WIDTH = 12;

/** An app's own iterable may never end, or may be read only once. */
const isOwnIterable = (value: Fields): boolean =>
  Symbol.iterator in value && tagOf(value) === '[object Object]';

/**
 * A short text that equal values share, and that different ones seldom do. It finds equal params
 * among those of a thousand rows without comparing each pair.
 */
export function digestOf(value: unknown, depth = DIGEST_DEPTH): string {
  if (!isObject(value)) return typeof value === 'function' ? '' : String(value).slice(-200);
  const contents = depth && !isOwnIterable(value) ? contentsOf(value) : undefined;
  if (!contents) return '';
  const parts: unknown[] = isList(contents)
    ? Array.prototype.slice.call(contents, 0, DIGEST_WIDTH)
    : Object.keys(contents)
        .sort()
        .map((name) => (contents as Fields)[name])
        .filter((field) => field !== undefined)
        .slice(0, DIGEST_WIDTH);
  return Array.from(parts, (part) => digestOf(part, depth - 1)).join();
}
