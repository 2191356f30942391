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
