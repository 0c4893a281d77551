/** What an engine is given: plain data that can cross to a worker. */
import { conventionOf } from "../compat/conventions.ts";
import { bitAt, bytesFor, flipBit, sharedBytes } from "../support/bits.ts";
import type { Range } from "../support/range.ts";
import type { HashPlan, Plan } from "../types/plan.ts";

/** What all tasks of one run share. */
export interface Job {
  readonly plan: Plan;
  /** The seed in the native layout, whatever the plan's profile. */
  readonly seed: Uint8Array;
  /** From a design file: the values of every q-th set, to be used in place of computed ones. */
  readonly storedSets?: Uint16Array;
}

/** A piece of a source that begins at an element: its bits, and the power that its constant term has. */
export interface Piece {
  readonly bits: number;
  readonly power: number;
}

/**
 * A range of output bits. For `rsh` and `wide` it may be of one piece of the source alone, as if the
 * rest were zero: the extractor is linear, so the outputs of all pieces XOR to that of the source.
 */
export interface Part extends Range {
  readonly piece?: Piece;
  /** The most bytes that its trees may take. Default: no limit but the engine's own. */
  readonly memory?: number;
}

/** The piece of `bits` bits from bit `start`. Unless it is the last, both are whole elements. */
export function pieceOf(plan: HashPlan, start: number, bits: number): Piece {
  const l = plan.extractor.fieldBits;
  const after = Math.ceil(plan.inputBits / l) - Math.ceil((start + bits) / l);
  return { bits, power: conventionOf(plan).constantTermFirst ? start / l : after };
}

/** A part of one source's output, or all the output of `count` sources that each start a byte. */
export type Task =
  | Part & { readonly source: Uint8Array }
  | { readonly blocks: Uint8Array; readonly count: number; readonly memory?: number };

/** A job, with a copy of the seed that workers can share. */
export function makeJob(plan: Plan, seed: Uint8Array, storedSets?: Uint16Array): Job {
  const { setSize: t, order: q, blocks } = plan.design;
  const rows = sharedBytes(
    bytesFor(plan.profile === "native" ? plan.seedBits : blocks.length * t * q),
  );
  if (plan.profile === "native") {
    rows.set(seed.subarray(0, rows.length));
  } else {
    const convention = conventionOf(plan);
    for (let row = 0; row < blocks.length * t; row++) {
      const start = Math.floor(row / t) * convention.blockBits(t, q);
      for (let value = 0; value < q; value++) {
        const position = start + convention.position(row % t, value, q);
        if (position < plan.seedBits) flipBit(rows, row * q + value, bitAt(seed, position));
      }
    }
  }
  return { plan, seed: rows, storedSets };
}
