// Redux Toolkit's checks warn when they take over 32 ms. That tells only how busy the machine is,
// so a test that expects silence leaves this one warning out.

/** Options for `getDefaultMiddleware` that keep both checks on. */
export const UNTIMED_CHECKS = {
  immutableCheck: { warnAfter: Infinity },
  serializableCheck: { warnAfter: Infinity },
};

/** For the output of an example, whose store the test does not make. */
export const withoutStopwatch = (output) =>
  output.replace(/^\w+InvariantMiddleware took \d+ms.*\n.*\n.*\n?/gm, '');
