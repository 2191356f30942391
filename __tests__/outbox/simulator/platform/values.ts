// Events, files and structured cloning. Node's own use real time, or lose a file's name.

export class Target {
  listeners = [];

  addEventListener(type, listener, { once = false, signal = undefined } = {}) {
    if (signal?.aborted) return;
    this.removeEventListener(type, listener);
    this.listeners.push({ type, listener, once });
    signal?.addEventListener('abort', () => this.removeEventListener(type, listener));
  }

  removeEventListener(type, listener) {
    this.listeners = this.listeners.filter(
      (each) => each.type !== type || each.listener !== listener,
    );
  }

  fire(type, fields = {}) {
    const event = { type, target: this, preventDefault() {}, ...fields };
    this[`on${type}`]?.(event);
    for (const { listener, once } of this.listeners.filter((each) => each.type === type)) {
      if (once) this.removeEventListener(type, listener);
      listener(event);
    }
  }
}

export class Blob {
  #bytes;
  #type;

  constructor(parts = [], { type = '' } = {}) {
    this.#bytes = Buffer.concat(
      parts.map((part) => (part instanceof Blob ? part.#bytes : Buffer.from(part))),
    );
    this.#type = type;
  }

  static textOf = (blob) => blob.#bytes.toString();

  get [Symbol.toStringTag]() {
    return 'Blob';
  }
  get size() {
    return this.#bytes.length;
  }
  get type() {
    return this.#type;
  }
  async arrayBuffer() {
    return new Uint8Array(this.#bytes).buffer;
  }
}

export class File extends Blob {
  #name;
  #lastModified;

  constructor(parts, name, { type = '', lastModified = 0 } = {}) {
    super(parts, { type });
    this.#name = name;
    this.#lastModified = lastModified;
  }

  get [Symbol.toStringTag]() {
    return 'File';
  }
  get name() {
    return this.#name;
  }
  get lastModified() {
    return this.#lastModified;
  }
}

/** `structuredClone`, but quicker for plain data, which it takes to have no cycle. */
export function clone(value) {
  if (typeof value === 'function' || typeof value === 'symbol')
    throw new DOMException('It could not be cloned.', 'DataCloneError');
  if (typeof value !== 'object' || !value) return value;
  if (Array.isArray(value)) return value.map(clone);
  if (value instanceof File) return new File([value], value.name, value);
  if (value instanceof Blob) return new Blob([value], value);
  if (Object.prototype.toString.call(value) !== '[object Object]') return structuredClone(value);
  const copy = {};
  for (const name of Object.keys(value)) copy[name] = clone(value[name]);
  return copy;
}

export const hasBlob = (value) =>
  value instanceof Blob || (typeof value === 'object' && Object.values(value ?? {}).some(hasBlob));
