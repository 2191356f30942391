// Redux Toolkit's checks warn when they take over 32 ms. That tells only how busy the machine is,
// so a test that expects silence leaves this one warning out.

/** Options for `getDefaultMiddleware` that keep both checks on. */
export const UNTIMED_CHECKS = {
  immutableCheck: { warnAfter: Infinity },
  serializableCheck: { warnAfter: Infinity },
};

// These are for the output of an example, whose store the test does not make.
const WARNING = /^\w+InvariantMiddleware took \d+ms.*\n.*\n.*\n?/gm;
export const isStopwatch = (message) => message.search(WARNING) === 0;
export const withoutStopwatch = (output) => output.replace(WARNING, '');
