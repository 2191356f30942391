// What `serializeError` leaves out, because state gets logged, saved and sent in HTML.

/** The request and its credentials; Firebase's tokens; Joi's copy of the input. */
export const PRIVATE_FIELD =
  /^(stack|config|request|response|options|headers|_\w+Response|_original)$/;

/** Where validators keep the value that they refused. */
export const ECHO_FIELD = /^(value|originalValue|input|received|branch|params|context)$/;

const QUERY = /\?\w[^\s"]*|[?&#][^\s"?&#=]*=[^\s"]*/g;
const USER_INFO = /\/\/[^\s/]*@/g;
const GRAPHQL_REQUEST = /: \{"response":.*/s;
const QUOTED_INPUT = /(value|received|was|"input"):? `?["{[].*["}\]]`?/is;

/** An error of yup, Joi, zod, valibot, superstruct or `validated`, and not an app's own. */
export function isRefusal(error: Record<string, unknown>): boolean {
  return (
    /Vali|Zod|Struct/.test(error.name as string) &&
    !!(error.inner ?? error._original ?? error.issues ?? error.branch)
  );
}

export function withoutRequest(text: string): string {
  return text.replace(GRAPHQL_REQUEST, '').replace(USER_INFO, '//').replace(QUERY, '');
}

export const withoutInput = (text: string): string => text.replace(QUOTED_INPUT, '$1 …');
