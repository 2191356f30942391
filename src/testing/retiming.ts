// Keeps `Date.now` true. The pause before a move is found only later, when a timer needs it. If the
// app has read the time by then, the schedule starts again, with the pause in place from the start.
import type { Entry } from './journal.js';
import type { Move } from './pendingWork.js';
import { differsError } from './reports.js';
import type { Chooser, Run } from './runSchedule.js';
import type { Runner } from './search.js';
import type { VirtualClock } from './virtualClock.js';

/** A move that has been chosen, and is made again after a new start. */
interface Choice {
  id: string;
  situation: string;
}

function situationOf(moves: Move[], actions: Entry[], clock: VirtualClock): string {
  let text = clock.signature();
  for (const { id, kind, isTimer } of moves) if (!isTimer) text += `${id} ${kind},`;
  for (const { type } of actions) text += `${type},`;
  return text;
}

const needsNoPause = ({ isTimer, id }: Move): boolean => !isTimer || id === 't';

/** Runs one schedule. `choose` is asked once for each move, and knows of no new start. */
export async function runRetimed(runWith: Runner, choose: Chooser): Promise<Run> {
  const choices: Choice[] = [];
  let pauses: number[] = [];
  /** The pauses before this many moves can no longer change. */
  let fixedMoves = 0;

  function start(onNewPauses: () => void): Chooser {
    let count = 0;
    return (moves, actions, clock) => {
      const at = count++;
      const situation = situationOf(moves, actions, clock);
      if (choices[at] && choices[at].situation !== situation) {
        if (at <= fixedMoves) throw differsError('A schedule could not be run again.');
        // With the new pauses the app did something else, so the rest is chosen afresh. The pauses
        // so far are fixed: a timer that is set for a deadline would ask for new ones without end.
        choices.length = fixedMoves = at;
      }
      if (at === fixedMoves) clock.fixPauses();

      const earlier = choices[at];
      if (earlier) {
        clock.pause(pauses[at] ?? 0);
        return moves.find(({ id }) => id === earlier.id);
      }
      // These moves were listed before the pauses were fixed, which leaves only the first timer.
      const possible = at === fixedMoves ? moves.filter(needsNoPause) : moves;
      const move = choose(possible, actions, clock);
      // With the right pauses, any timer is the first that is due.
      if (move) choices.push({ id: move.isTimer ? 't' : move.id, situation });
      if (!move?.needsPauses) return move;
      pauses = move.needsPauses;
      onNewPauses();
      return undefined;
    };
  }

  for (;;) {
    const state = { mustStartAgain: false };
    const run = await runWith(start(() => (state.mustStartAgain = true)));
    if (run.fault || !state.mustStartAgain) return run;
  }
}
