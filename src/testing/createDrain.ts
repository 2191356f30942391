import { ignore } from '../checks/untrusted.js';

/** Lets every promise callback run. `close` lets the process end. */
export interface Drain {
  run: () => Promise<void>;
  close: () => void;
}

interface Platform {
  MessageChannel?: typeof MessageChannel;
  process?: { getBuiltinModule?: (name: string) => Platform };
}

const TURNS_WITHOUT_A_CHANNEL = 1000;

async function takeTurns(): Promise<void> {
  for (let turn = 0; turn < TURNS_WITHOUT_A_CHANNEL; turn++) await Promise.resolve();
}

/** A message arrives after all promise callbacks, and no library of fake timers holds it back. */
export function createDrain(): Drain {
  const platform = globalThis as Platform;
  // jsdom hides Node's.
  const Channel =
    platform.MessageChannel ??
    platform.process?.getBuiltinModule?.('node:worker_threads').MessageChannel;
  if (!Channel) return { run: takeTurns, close: ignore };

  const { port1, port2 } = new Channel();
  let onMessage = ignore;
  port1.onmessage = () => onMessage();
  return {
    run: () =>
      new Promise((resolve) => {
        onMessage = resolve;
        port2.postMessage(0);
      }),
    close: () => port1.close(),
  };
}
