/** A command used as a UI handler gets an event, whose `key` is not ours. */
export function unlessEvent<Options>(options: Options): Options | undefined {
  return (options as { preventDefault?: unknown } | undefined)?.preventDefault
    ? undefined
    : options;
}
