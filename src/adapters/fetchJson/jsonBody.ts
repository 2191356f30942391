import { mistake, tagOf } from '../../checks/mistake.js';

/** `JSON.stringify` makes `{}` of these, without a word. */
const NOT_JSON =
  /^\[object (FormData|URLSearchParams|Blob|File|FileList|ArrayBuffer|ReadableStream|Map|Set|Promise)]$/;

function refuse(value: unknown): never {
  throw mistake('"json"', 'JSON throughout', value, 'Convert it, or send it as "body"');
}

export function jsonBody(json: unknown): string {
  if (ArrayBuffer.isView(json) && !('toJSON' in json)) refuse(json);
  const text = JSON.stringify(json, (_, value: unknown) =>
    typeof value === 'object' && NOT_JSON.test(tagOf(value)) ? refuse(value) : value,
  ) as string | undefined;
  return text ?? refuse(json);
}
