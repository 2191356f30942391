/**
 * In place of the params of `useAsyncLoad`: nothing is loaded, and the status is `idle`.
 *
 * @example
 * const bird = useAsyncLoad(fetchBird, id ?? skipToken);
 */
export const skipToken: unique symbol = /* @__PURE__ */ Symbol.for('redux-spud/skipToken');
