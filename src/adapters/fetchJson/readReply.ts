import { HttpError } from '../../errors/HttpError.js';

export async function readReply(response: Response, label: string): Promise<unknown> {
  const { ok, status, headers } = response;
  // `trim` also removes a byte-order mark, which not every `fetch` does.
  const text = (await response.text()).trim();
  let data: unknown;
  try {
    data = text ? JSON.parse(text) : undefined;
  } catch (cause) {
    data = text;
    if (ok) {
      const type = headers.get('content-type') ?? 'no content type';
      const error = new Error(`${label} gave a reply that is not JSON (${type})`);
      throw Object.assign(error, { status, data, cause });
    }
  }
  if (!ok) throw new HttpError(`${label} failed with status ${status}`, status, data, headers);
  return data;
}
