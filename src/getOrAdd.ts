/** Reads a `Map` or a `WeakMap`, and fills the entry if it is missing. */
export function getOrAdd<Name, Value>(
  map: { get(name: Name): Value | undefined; set(name: Name, value: Value): unknown },
  name: Name,
  create: () => Value,
): Value {
  let value = map.get(name);
  if (!value) map.set(name, (value = create()));
  return value;
}
