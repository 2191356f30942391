// BroadcastChannel. One sender's messages keep their order, and two senders' may cross.
import { clone, Target } from './values';

export function createChannels(loop) {
  const open = new Set();
  /** By page: until when its messages are held up. */
  const heldUntil = new Map();
  /** The messages that came late or never, each as `{ page, from, until }`. */
  const delays = [];

  function deliver(sender, channel, data) {
    const { page } = channel;
    const from = loop.now;
    // A page in the back/forward cache is no destination.
    if (page.isCached) return delays.push({ page, from, until: from, isLost: true });
    const until = heldUntil.get(page) ?? 0;
    if (until > from) delays.push({ page, from, until });
    const receive = () => open.has(channel) && channel.fire('message', { data: clone(data) });
    page.queueTask(`messages of ${sender.name}`, receive, Math.max(until - from, 0) + loop.hop());
  }

  /** A page's `BroadcastChannel`. */
  function classFor(page) {
    page.cleanUps.push(() => open.forEach((channel) => channel.page === page && channel.close()));
    return class BroadcastChannel extends Target {
      page = page;
      name;

      constructor(name) {
        super();
        this.name = String(name);
        open.add(this);
      }

      postMessage(message) {
        if (!open.has(this)) throw new DOMException('It is closed.', 'InvalidStateError');
        const data = clone(message);
        for (const other of open)
          if (other !== this && other.name === this.name) deliver(page, other, data);
      }

      close() {
        open.delete(this);
      }
    };
  }

  return { classFor, delays, holdUp: (page, time) => heldUntil.set(page, loop.now + time) };
}

/** As in Firefox, in a frame that may not use storage. */
export function ForbiddenChannel() {
  throw new DOMException('Channels are not allowed here.', 'SecurityError');
}
