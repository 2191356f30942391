// Whose turn it is. These functions do no I/O, and read only the writes that this tab knows of.
//
// A write stands in one line, or in two if it has a scope and a queue. It has the turn when it is first
// in each of them, and no write of those lines is having a turn. Under `order: 'scope'`:
//
//   scope "a":  a1 (being sent)   a2    a2 waits for a1
//   scope "b":  b1 (another tab's)  b2  b2 waits, since a line holds the writes of every tab
//   scope "c":  c1                      c1 has the turn
//
// If a1 dispatches a write and awaits it, that write cannot wait behind a1. It gets a1 as its host, and
// stands in a line of the host's own. The host's turn lasts until that line is empty.
import { getOrAdd } from '../getOrAdd.js';
import type { WriteRecord } from './records.js';

const MAX_TURNS = 4;

/** What this file needs to know of a write. */
export interface InLine {
  record: WriteRecord;
  lineNames: string[];
  host?: InLine | undefined;
  /** Its action's `limit`. */
  limit?: number | undefined;
  isInLine?: boolean;
}

/** Each is oldest first, and is deleted when empty. */
export type Lines<Write> = Map<string, Write[]>;

const lineNamesOf = ({ host, lineNames }: InLine): string[] =>
  host ? [host.record.id] : lineNames;

export const shareALine = (one: InLine, other: InLine): boolean =>
  lineNamesOf(one).some((name) => lineNamesOf(other).includes(name));

/** Every tab must reach the same order, or two would wait for each other. */
export const compareAge = (one: WriteRecord, other: WriteRecord): number =>
  one.sequence - other.sequence || Number(one.tab > other.tab) - Number(one.tab < other.tab);

/** Returns where it went. It looks from the end, where a new write belongs. */
export function insertByAge<Write extends InLine>(writes: Write[], write: Write): number {
  let at = writes.length;
  while (at && compareAge((writes[at - 1] as Write).record, write.record) > 0) at--;
  writes.splice(at, 0, write);
  return at;
}

export function joinLines<Write extends InLine>(lines: Lines<Write>, write: Write): void {
  if (write.isInLine) return;
  write.isInLine = true;
  for (const name of lineNamesOf(write)) {
    const line = getOrAdd(lines, name, () => []);
    insertByAge(line, write);
  }
}

export function leaveLines<Write extends InLine>(lines: Lines<Write>, write: Write): void {
  if (!write.isInLine) return;
  write.isInLine = false;
  for (const name of lineNamesOf(write)) {
    const line = lines.get(name) as Write[];
    line.splice(line.indexOf(write), 1);
    if (!line.length) lines.delete(name);
  }
}

/** The lines that a write stands in, or stood in. */
export const linesOf = <Write extends InLine>(lines: Lines<Write>, write: Write): Write[][] =>
  lineNamesOf(write).map((name) => lines.get(name) ?? []);

export const isFirst = (lines: Lines<InLine>, write: InLine): boolean =>
  linesOf(lines, write).every(([first]) => first === write);

/** Whether writes still wait, or are being sent, inside this one's turn. */
export const isHosting = (lines: Lines<InLine>, writesInTurn: InLine[], write: InLine): boolean =>
  lines.has(write.record.id) || writesInTurn.some(({ host }) => host === write);

/** Whether no more turns may begin, except inside another. */
export const isFull = (writesInTurn: InLine[]): boolean =>
  writesInTurn.filter(({ host }) => !host).length >= MAX_TURNS;

/** Whether a write that is first in its lines may have a turn beside these. */
export function hasRoom(writesInTurn: InLine[], write: InLine): boolean {
  if (writesInTurn.some((other) => shareALine(other, write))) return false;
  if (write.host) return true;
  const sameAction = writesInTurn.filter(({ record }) => record.type === write.record.type);
  return !isFull(writesInTurn) && sameAction.length < (write.limit ?? Infinity);
}
