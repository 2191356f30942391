import { checkOptions } from '../checks/check.js';
import { A_NAME } from '../checks/rules.js';

/** Makes `(type, options)` of `build`, with a `withDefaults({ prefix })` that nests. */
export function withPrefixes<Options>(
  build: (prefix: string, type: string, options?: Options) => object,
  prefix = '',
): object {
  function withDefaults(defaults: { prefix: string }): object {
    checkOptions(defaults, { prefix: A_NAME }, 'withDefaults');
    return withPrefixes(build, defaults.prefix ? `${prefix}${defaults.prefix}/` : prefix);
  }

  const create = (type: string, options?: Options): object => build(prefix, type, options);
  return Object.assign(create, { withDefaults });
}
