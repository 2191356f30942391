// What differs between versions of React, and has no export of its own in all of them.
import * as React from 'react';

type Dispatcher = { useState?: unknown; useEffect?: unknown } | null;

interface Exports {
  Activity?: unknown;
  __CLIENT_INTERNALS_DO_NOT_USE_OR_WARN_USERS_THEY_CANNOT_UPGRADE?: { H?: Dispatcher };
  __SECRET_INTERNALS_DO_NOT_USE_OR_YOU_WILL_BE_FIRED?: {
    ReactCurrentDispatcher?: { current: Dispatcher };
  };
}

/** Not `React.name`, which a bundler refuses where that export is missing. */
const exported = <Name extends keyof Exports>(name: Name): Exports[Name] =>
  Reflect.get(React, name);

export const hasActivity = (): boolean => !!exported('Activity');

/**
 * Whether React is certainly not calling a component now. It has no public way to say so, but
 * outside a render all hooks are one function, which throws. An unknown React gives `false`.
 */
export function isOutsideRender(): boolean {
  const dispatcher =
    exported('__CLIENT_INTERNALS_DO_NOT_USE_OR_WARN_USERS_THEY_CANNOT_UPGRADE')?.H ??
    exported('__SECRET_INTERNALS_DO_NOT_USE_OR_YOU_WILL_BE_FIRED')?.ReactCurrentDispatcher?.current;
  return !!dispatcher && dispatcher.useState === dispatcher.useEffect;
}
