/** The platform's `Headers`, so that neither the DOM's types nor Node's are required. */
export type ReplyHeaders = typeof globalThis extends { Headers: { prototype: infer Headers } }
  ? Headers
  : typeof globalThis extends { Headers: new () => infer Headers }
    ? Headers
    : { get(name: string): string | null };

/** `Retry-After` is in seconds, or is a date, which the server's own clock measures best. */
function readRetryAfter(headers: ReplyHeaders | undefined): number | undefined {
  const text = headers?.get('retry-after') ?? '';
  if (/^\d+(\.\d+)?$/.test(text)) return Math.ceil(Number(text) * 1000);
  const now = Date.parse(headers?.get('date') ?? '') || Date.now();
  const wait = /^[a-z]{3}/i.test(text) ? Date.parse(text) - now : NaN;
  return Number.isNaN(wait) ? undefined : Math.max(wait, 0);
}

/** What `fetchJson` throws for a reply whose status is not 2xx. */
export class HttpError extends Error {
  override readonly name = 'HttpError';
  readonly status: number;
  /** The reply's JSON or, if it is not JSON, its text. */
  readonly data: unknown;
  /** Milliseconds to wait, from the reply's `Retry-After`. */
  readonly retryAfter?: number | undefined;
  /** The reply's headers. They are not stored. */
  readonly headers?: ReplyHeaders | undefined;

  constructor(message: string, status: number, data?: unknown, headers?: ReplyHeaders) {
    super(message);
    this.status = status;
    this.data = data;
    this.retryAfter = readRetryAfter(headers);
    this.headers = headers;
  }
}
