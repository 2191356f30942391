// What tabs say to one another, and the two platform APIs that carry it. Neither is trusted: if Web
// Locks throws or does not answer, this tab carries on as if it were the only one.
import { guarded } from '../checks/untrusted.js';
import { setPatientTimer } from './timers.js';

/** Begins the keys of records, our action types and the names of locks. */
export const PREFIX = '@@redux-spud/outbox/';

const LOCKS_PATIENCE = 3_000;

/** How a write's call ended. */
export type Outcome =
  | { phase: 'done'; result: unknown }
  | { phase: 'failed'; error: unknown; attempts: number }
  | { phase: 'cancelled'; reason: string };

/** See claims.ts. */
export type Claim = [id: string, rank: number, sequence?: number];

/** Tabs of several releases may be open together, so a tab ignores a kind that it does not know. */
export type Message =
  /** A record is being stored, or has been. */
  | { kind: 'stored'; id: string; owner: string; sequence: number; isRefused: boolean }
  /** An attempt has failed, and will be followed by another. The server may have asked for a pause. */
  | { kind: 'retrying'; id: string; error: unknown; askedPause: number }
  /** It has no outcome if the result could not be cloned. */
  | { kind: 'ended'; id: string; outcome?: Outcome | undefined }
  | { kind: 'claims'; tab: string; claims: Claim[] }
  | { kind: 'flush'; ids: string[] }
  /** `ids` are the owner's writes, unless the store was still reading or changing them. */
  | { kind: 'loggedOut'; owner: string; mark: string; at: number; ids: string[] | undefined }
  | { kind: 'loggedIn'; owner: string; at: number };

export interface Tabs {
  /** Says whether the message could be sent. */
  post: (message: Message) => boolean;
  /** Says whether this tab has the lock. It keeps it until `until` resolves, or `onLost` is called. */
  hold: (
    name: string,
    options: LockOptions,
    until: Promise<void>,
    onLost?: () => void,
  ) => Promise<boolean>;
  /** The names of the locks that any tab holds. */
  findHeld: () => Promise<Set<string | undefined>>;
}

/** What `ask` resolves with or, if it fails or stays silent, `fallback`. */
function answerOr<Answer>(
  fallback: Answer,
  ask: (resolve: (answer: Answer) => void) => Promise<unknown>,
): Promise<Answer> {
  return new Promise((resolve) => {
    const stopTimer = setPatientTimer(() => resolve(fallback), LOCKS_PATIENCE);
    function answer(given: Answer): void {
      stopTimer();
      resolve(given);
    }
    new Promise((asked) => asked(ask(answer))).catch(() => answer(fallback));
  });
}

/** Gives nothing where either API is missing, as in React Native and on plain HTTP. */
export function connectTabs(hear: (message: Message) => void): Tabs | undefined {
  const locks = guarded(() => navigator.locks);
  const channel = locks && guarded(() => new BroadcastChannel(PREFIX));
  if (!channel) return undefined;
  // Any script of the site can post here, so a message may have any shape.
  channel.onmessage = ({ data }) => guarded(() => hear(data as Message));
  // In Node an open channel would keep the process alive.
  (channel as { unref?: () => void }).unref?.();

  return {
    post: (message) => !!guarded(() => (channel.postMessage(message), true)),
    hold: (name, options, until, onLost) =>
      answerOr(true, async (resolve) => {
        let isGranted = false;
        try {
          await locks.request(name, options, (lock) => {
            resolve((isGranted = !!lock));
            return lock && until;
          });
        } catch (error) {
          if (!isGranted) throw error;
          onLost?.();
        }
      }),
    findHeld: () =>
      answerOr(new Set(), async (resolve) => {
        const { held = [] } = await locks.query();
        resolve(new Set(held.map(({ name }) => name)));
      }),
  };
}
