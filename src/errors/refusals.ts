// The errors for a "no": a server's, and a schema's.
import type { ClientError } from './clients.js';
import { readRetryAfter } from './retryAfter.js';

/** The platform's `Headers`, so that neither the DOM's types nor Node's are required. */
export type ReplyHeaders = typeof globalThis extends { Headers: { prototype: infer Headers } }
  ? Headers
  : typeof globalThis extends { Headers: new () => infer Headers }
    ? Headers
    : { get(name: string): string | null };

/** What `fetchJson` throws for a reply whose status is not 2xx. */
export class HttpError extends Error {
  override readonly name = 'HttpError';
  readonly status: number;
  /** The reply's JSON or, if it is not JSON, its text. `undefined` if it did not arrive whole. */
  readonly data: unknown;
  /** Milliseconds to wait, from the reply's `Retry-After`. */
  readonly retryAfter?: number | undefined;
  /** The reply's headers. They are left out of the stored error. */
  readonly headers?: ReplyHeaders | undefined;

  constructor(message: string, status: number, data?: unknown, headers?: ReplyHeaders) {
    super(message);
    this.status = status;
    this.data = data;
    this.retryAfter = readRetryAfter(headers as ClientError['headers']);
    this.headers = headers;
  }
}

/** One complaint of a schema. */
export interface ValidationIssue {
  message: string;
  /** The keys that lead to the refused value. Empty for the value as a whole. */
  path: (string | number)[];
}

function describeIssue({ message, path }: ValidationIssue): string {
  return path.length ? `${path.join('.')}: ${message}` : message;
}

/** What `validated` throws when a schema refuses a value. */
export class ValidationError extends Error {
  override readonly name = 'ValidationError';
  readonly issues: ValidationIssue[];

  constructor(subject: string, issues: ValidationIssue[]) {
    super(`Invalid ${subject}: ${issues.map(describeIssue).join('; ')}`);
    this.issues = issues;
  }
}
