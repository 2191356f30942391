/** One thing that can happen next. */
export interface Move {
  /** What a `replay` value calls it. */
  id: string;
  /** Without params, which may differ between runs and change nothing. */
  kind: string;
  isFailure?: boolean;
  describe: () => string;
  make: () => void;
}
