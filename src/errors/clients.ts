// How each HTTP client, SDK and platform reports a failure. No other file knows where a client keeps
// its status or its reply. Each question has its own function, so an app bundles only those it uses.

/** What clients call a response. Nothing is sure to be there. */
interface Reply {
  status?: unknown;
  statusCode?: unknown;
  /** A `Headers`, or a record with names in lower case. */
  headers?: { get?(name: string): string | null } & Record<string, unknown>;
  data?: unknown;
  body?: unknown;
  errors?: unknown;
}

/** An error of any client. Reading it may throw, so the callers of this file are `guarded`. */
export interface ClientError extends Reply {
  response?: Reply;
  $response?: Reply;
  $metadata?: { httpStatusCode?: unknown };
  meta?: { response?: Reply };
  context?: Reply;
  data?: { httpStatus?: unknown };
  [field: string]: unknown;
}

/** The server's reply, where the error has kept its headers. */
export function replyOf(error: ClientError): Reply | undefined {
  return [
    error.response, // axios, ky, ofetch, got, superagent, wretch and the GraphQL clients
    error.$response, // AWS
    error.meta?.response, // tRPC
    error.context, // Supabase Functions
    error, // fetchJson, Stripe, OpenAI
  ].find((reply) => reply?.headers);
}

/** The HTTP status. Only a number counts, since some clients copy a body's `status: 'error'` here. */
export function httpStatusOf(error: ClientError): number | undefined {
  return [
    error.response?.status, // most clients
    error.response?.statusCode, // got
    error.status, // fetchJson, OpenAI, Supabase Auth and Storage
    error.statusCode, // Stripe
    error.$metadata?.httpStatusCode, // AWS
    error.data?.httpStatus, // tRPC, for one call of a batch
    replyOf(error)?.status, // tRPC, Supabase Functions
    error.customData && Number(/\[(\d+)]$/.exec(error.message as string)?.[1]), // Firebase
  ].find(Number.isInteger) as number | undefined;
}

/** The error that this one wraps. */
export function causeOf(error: ClientError): unknown {
  return (
    error.networkError ?? // urql, Apollo Client 3
    error.cause ??
    error.originalError ?? // Supabase Auth and Storage
    error.detail ?? // Stripe
    error.context // Supabase Functions
  );
}

const NETWORK_CODES = [
  /^E(CONN(REFUSED|RESET|ABORTED)|TIMEDOUT|PIPE|NOTFOUND|AI_AGAIN|(HOST|NET)(UNREACH|DOWN))$/, // Node
  /^(UND_ERR_(SOCKET|\w+_TIMEOUT)|ERR_STREAM_PREMATURE_CLOSE)$/, // Node's fetch, node-fetch
  /^ERR_NETWORK$/, // axios, fetchJson
  /^ConnectionRefused$/, // Bun
  /^(auth\/network-|(functions\/)?(unavailable|deadline-exceeded)$)/, // Firebase
];

/** Matched against "name: message". A failed `fetch` is a `TypeError`, just as a bug is. */
const NETWORK_TEXTS = [
  /^TimeoutError/, // the platforms, this library, ky, got, AWS
  /^TypeError: (Failed to fetch|network error)( \(.*\))?$/, // Chromium
  /^TypeError: (NetworkError when|Content-Length header|Error in input stream)/, // Firefox
  /^TypeError: (Load failed|The (Internet|network) connection)/, // Safari
  /^TypeError: Network request (failed|timed out)/, // React Native
  /^TypeError: (fetch failed|terminated)( \(.*\))?$/, // Node
  /^Error: fetch failed: (?!.*(aborted\.|canceled|Redirect))/, // Expo
  /^Error: (Unable to connect\. Is|The socket connection)/, // Bun, when Supabase has lost the code
  /^Error: Request timed out\.$/, // OpenAI
  /^AxiosError: stream has been aborted/,
  /^AuthRetryableFetchError/, // Supabase Auth
  /^FirebaseError: internal \[0]/,
];

/** Whether this error, leaving its causes aside, says that no whole reply came in time. */
export function isNetworkFailure(error: ClientError): boolean {
  const { name, message, code, cause, crossDomain } = error as Partial<Error> & ClientError;
  // Node says "fetch failed" of a bad port or certificate too, so there the cause decides.
  if (name === 'TypeError' && cause && !code) return false;
  // Supabase's database client keeps only the text of what `fetch` threw, name included.
  const text = /^\w*Error: /.test(String(message)) ? String(message) : `${name}: ${message}`;
  return (
    NETWORK_CODES.some((pattern) => pattern.test(String(code))) ||
    NETWORK_TEXTS.some((pattern) => pattern.test(text)) ||
    crossDomain === true // superagent in a browser
  );
}

/** Starts with a tag, and has `<html`, `doctype html` or `text/html`. So XML does not match. */
const HTML = /^<.*(<|doctype |text\/)html/is;

/** A page that is the message (urql, Supabase), or is quoted by V8's parser or graphql-request. */
const QUOTED_HTML = /(^|'<',|Got:)\W*<(!doctype|html)/i;

/** Whether this error, leaving its causes aside, shows that the reply was a web page. */
export function showsWebPage(error: ClientError): boolean {
  const { data, message } = error as { data?: unknown; message: string };
  // `fetchJson` keeps the body as `data`, and names the content type in its message.
  return typeof data === 'string' ? HTML.test(data + message) : QUOTED_HTML.test(message);
}

/** Whether the error of reading a body says why: a lost connection, or bad compression, say. */
export function namesItsReason(error: unknown): boolean {
  const { cause, errno, message } = Object(error) as ClientError;
  // Node gives a cause, and Bun a number. Firefox names only bad compression.
  return cause !== undefined || errno !== undefined || message === 'Decoding failed.';
}

/** `CanceledError` is axios's name for it. */
export const isCancellation = ({ name }: ClientError): boolean =>
  name === 'AbortError' || name === 'CanceledError';

/** AWS says "too many requests" with a 400, and one of these names. */
export const isThrottled = ({ name, $metadata }: ClientError): boolean =>
  !!$metadata && /Throttl|ThroughputExceeded|RequestLimitExceeded/.test(name as string);
