import type { Rule } from '../checks/rules.js';
import { ValidationError, type ValidationIssue } from '../errors/ValidationError.js';
import { andThen } from './andThen.js';

export interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

export type SchemaResult<Output> =
  | { readonly value: Output; readonly issues?: undefined }
  | { readonly issues: readonly SchemaIssue[] };

/** The part of the Standard Schema interface (zod, valibot, arktype) that is used here. */
export interface StandardSchema<Input = unknown, Output = Input> {
  readonly '~standard': {
    readonly validate: (value: unknown) => SchemaResult<Output> | Promise<SchemaResult<Output>>;
    readonly types?: { readonly input: Input; readonly output: Output } | undefined;
  };
}

/** A schema, or a function that throws to refuse and may return a repaired value. */
export type Validator<Input, Output> =
  StandardSchema<Input, Output> | ValidatingFunction<Input, Output>;

export type ValidatingFunction<Input, Output> = (
  value: Input,
) => Output | void | PromiseLike<Output | void>;

/** Refuses a type guard, whose `true` or `false` would be taken for the repaired value. */
export type UnlessGuard<Given> = Given extends StandardSchema
  ? unknown
  : Given extends { test(value: unknown): value is unknown }['test']
    ? 'A type guard is no validator: write a function that throws to refuse'
    : unknown;

/** An arktype schema is a function too, so this is asked first. */
const isSchema = (value: unknown): value is StandardSchema => '~standard' in Object(value);

export const A_VALIDATOR: Rule = (value) =>
  isSchema(value) || typeof value === 'function' || 'a Standard Schema or a function';

/** Keeps only what the standard defines: some libraries attach the whole input to an issue. */
function toIssue({ message, path = [] }: SchemaIssue): ValidationIssue {
  const keys = Array.from(path, (segment) => (typeof segment === 'object' ? segment.key : segment));
  return { message, path: keys.map((key) => (typeof key === 'number' ? key : String(key))) };
}

/** Gives the accepted value, or a promise of it if the validator is async. Throws on a refusal. */
export function validate(
  validator: StandardSchema | ValidatingFunction<never, unknown> | undefined,
  value: unknown,
  subject: string,
): unknown {
  if (!validator) return value;
  if (!isSchema(validator)) {
    return andThen(validator(value as never), (repaired) =>
      repaired === undefined ? value : repaired,
    );
  }
  return andThen(validator['~standard'].validate(value), (result) => {
    if (result.issues) throw new ValidationError(subject, Array.from(result.issues, toIssue));
    return result.value;
  });
}
