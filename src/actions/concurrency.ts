/** What a new call does to the newest one in flight with its key. */
export type Effect = 'leave' | 'supersede' | 'join' | 'toggle';

/** The effect on a call that is in its debounce, one that waits for a place, and one that runs. */
export interface Mode {
  delayed: Effect;
  waiting: Effect;
  running: Effect;
  /** Whether the calls of one key run one at a time, in order. */
  takesTurns?: boolean;
}

/** Every mode. The option's type and its check come from this table. */
export const MODES = {
  parallel: { delayed: 'supersede', waiting: 'leave', running: 'leave' },
  latest: { delayed: 'supersede', waiting: 'supersede', running: 'supersede' },
  join: { delayed: 'supersede', waiting: 'join', running: 'join' },
  queue: { delayed: 'supersede', waiting: 'leave', running: 'leave', takesTurns: true },
  keepLatest: { delayed: 'supersede', waiting: 'supersede', running: 'leave', takesTurns: true },
  toggle: { delayed: 'toggle', waiting: 'toggle', running: 'toggle' },
} satisfies Record<string, Mode>;

/** What a call does when another with its key is in flight. */
export type Concurrency = keyof typeof MODES;
