// What the page says about each note.
const MINUTE = 60_000;
const UNITS = { day: 24 * 60 * MINUTE, hour: 60 * MINUTE, minute: MINUTE };
const RELATIVE = new Intl.RelativeTimeFormat('en');

const isRefused = ({ status }) => status === 'refused';

function ageOf(time) {
  const age = Date.now() - time;
  const [unit, length] = Object.entries(UNITS).find(([, length]) => age >= length) ?? [];
  return unit ? RELATIVE.format(-Math.floor(age / length), unit) : 'Just now';
}

function statusOf(write, { isOffline }) {
  if (!write) return 'Saved';
  if (isRefused(write)) return 'Refused';
  return write.status === 'sending' && !isOffline ? 'Sending' : 'Waiting';
}

function reasonOf(write, { outbox, switches }) {
  const { status, error, isStored } = write;
  if (isRefused(write)) return error.data?.message ?? error.message;
  if (status !== 'storing' && !isStored) return 'Not stored: keep this tab open';
  if (statusOf(write, switches) === 'Sending') return undefined;
  if (switches.isPaused) return 'Sending is paused';
  if (error) return error.status ? `The server answered ${error.status}` : 'No connection';
  return write === outbox.find((each) => !isRefused(each))
    ? 'Next in line'
    : 'Behind an older note';
}

/** Newest first. A refused note has lost its guess, so it comes from the outbox's list. */
export function selectRows(state) {
  const writes = new Map(state.outbox.map((write) => [write.params.id, write]));
  const ids = new Set([...Object.keys(state.notes), ...writes.keys()]);
  const rows = [...ids].map((id) => {
    const write = writes.get(id);
    const note = state.notes[id] ?? write.params;
    return {
      ...note,
      writeId: write?.id,
      status: statusOf(write, state.switches),
      age: ageOf(write?.createdAt ?? note.writtenAt),
      reason: write && reasonOf(write, state),
    };
  });
  return rows.sort((one, other) => other.writtenAt - one.writtenAt);
}

export function selectSummary({ outbox }) {
  const refused = outbox.filter(isRefused).length;
  const waiting = outbox.length - refused;
  const parts = [waiting && `${waiting} waiting`, refused && `${refused} refused`];
  return parts.filter(Boolean).join(', ') || 'All notes saved';
}
