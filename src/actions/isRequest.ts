import { isRecord } from '../checks/rules.js';
import { LINK, type RequestLink } from './link.js';
import type { SpudAction } from './shapes.js';

/** A request that can run: one that went through JSON has lost its link. */
export function isRequest(action: unknown): action is SpudAction & { [LINK]: RequestLink } {
  return isRecord((action as { [LINK]?: unknown } | null | undefined)?.[LINK]);
}
