import { tagOf } from '../checks/check.js';

type Fields = Record<string, unknown>;

/** What to compare an object by. One that shows nothing, such as a `File`, has only its identity. */
function contentsOf(value: Fields): Fields | undefined {
  if (Array.isArray(value)) return { ...value, length: value.length };
  if (typeof value.toJSON === 'function') return { json: (value.toJSON as () => unknown)() };
  // An iterator would be used up.
  if (Symbol.iterator in value && !('next' in value))
    return { items: [...(value as Iterable<unknown>)] };
  const prototype = Object.getPrototypeOf(value) as object | null;
  const isPlain = !prototype || !Object.getPrototypeOf(prototype);
  return isPlain || (tagOf(value) === '[object Object]' && Object.keys(value).length)
    ? value
    : undefined;
}

/** Functions are not data, so any two are equal. A field that is `undefined` equals a missing one. */
export function isEqualByValue(one: unknown, other: unknown, ancestors: unknown[] = []): boolean {
  if (Object.is(one, other)) return true;
  if (typeof one !== 'object' || typeof other !== 'object' || !one || !other) {
    return typeof one === 'function' && typeof other === 'function';
  }
  if (ancestors.includes(one)) return true;
  const [first, second] = [contentsOf(one as Fields), contentsOf(other as Fields)];
  if (!first || !second || tagOf(one) !== tagOf(other)) return false;
  const path = [...ancestors, one];
  return Object.keys({ ...first, ...second }).every((name) =>
    isEqualByValue(first[name], second[name], path),
  );
}
