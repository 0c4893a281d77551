/** Finds source bits that were seen before, at any offset, for a check that sees a whole source. */
import { type Copies, History } from "./history.ts";
import { Cutter } from "./pieces.ts";
import type { Tape } from "./tape.ts";
import type { Workspace } from "./workspace.ts";

/** The recent past of one run. */
export class Replays {
  readonly #tape: Tape;
  readonly #cutter: Cutter;
  readonly #byContent: History;
  readonly #inStep?: History;

  constructor(workspace: Workspace, tape: Tape, blockBits: number, isStream: boolean) {
    this.#tape = tape;
    this.#cutter = new Cutter(workspace, tape);
    this.#byContent = History.byContent(workspace, blockBits, isStream);
    if (isStream) this.#inStep = History.inStep(workspace);
  }

  /** The bits of the longest stretch so far that repeats a landmark. */
  get longestLoop(): number {
    return this.#byContent.longestLoop;
  }

  /** Remembers the tape's span, and finds its copies wherever they lie. */
  anywhere(): Copies {
    this.#byContent.take(this.#cutter.byContent());
    return this.#byContent.copiesIn(this.#tape.position, Infinity);
  }

  /** The same in even pieces, for a stream. */
  inStep(): Copies {
    this.#inStep!.take(this.#cutter.inStep());
    return this.#inStep!.copiesIn(this.#tape.position, Infinity);
  }

  /** Forgets what it keeps outside the workspace. */
  clear(): void {
    this.#cutter.clear();
    this.#byContent.clear();
  }
}
