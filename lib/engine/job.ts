/** What an engine is given: plain data that can cross to a worker. */
import { bitAt, bytesFor, flipBit } from "../base/bits.ts";
import type { ModuleFile } from "../base/own_module.ts";
import type { Range } from "../base/range.ts";
import { isShared, sharedBytes } from "../base/shared_memory.ts";
import type { AnyPlan } from "../base/types/plan.ts";
import { conventionOf } from "../construction/compat/conventions.ts";
import type { Kernel } from "../native/variants.ts";

/** What a job has from files, besides its plan. */
export interface Supplies {
  /** From a design file: the values of every q-th set, to be used in place of computed ones. */
  readonly storedSets?: Uint16Array;
  /** For a design that is a table: the positions of its sets, row by row. */
  readonly table?: Uint32Array;
  /** For a one-bit extractor of the user's. This thread must have loaded it. */
  readonly module?: ModuleFile;
}

/** What all tasks of one run share. */
export interface Job<Kind = AnyPlan> extends Supplies {
  readonly plan: Kind;
  /** The seed in the native layout, whatever the plan's profile. */
  readonly seed: Uint8Array;
}

/**
 * A piece of a source. It begins at a byte, and for polynomial hashing begins and ends at an
 * element.
 */
export interface Piece {
  readonly start: number;
  readonly bits: number;
}

/** What a task may use. */
export interface Means {
  /** The most bytes that its trees or spectra may take. Default: no limit but the engine's own. */
  readonly memory?: number;
  /** Default: WebAssembly. */
  readonly kernel?: Kernel;
}
/**
 * A range of output bits. Except for `xor` and `lu`, it may come from one piece of the source, as
 * if the rest were zero. The extractor is linear, so the outputs of all pieces XOR to that of the
 * source.
 */
export interface Part extends Range, Means {
  readonly piece?: Piece;
  /** Set if so many workers do the part together. Its `memory` is then for all of them. */
  readonly members?: number;
}

/** What those workers share (see workers/crew.ts). */
export interface Crew {
  readonly memory: WebAssembly.Memory;
  readonly counters: Int32Array;
  readonly output: Uint8Array;
}

/** `count` sources and the zeroed room for their outputs, each of which starts a byte. */
export interface Blocks extends Means {
  readonly blocks: Uint8Array;
  readonly count: number;
  readonly output: Uint8Array;
}

/** A part of one source's output, or all the output of some blocks. */
export type Task = Part & { readonly source: Uint8Array; readonly crew?: Crew } | Blocks;

/**
 * A job, with its seed in memory that workers can share. If it lies there already, it is not
 * copied.
 */
export function makeJob(
  plan: AnyPlan,
  seed: Uint8Array,
  { storedSets, table, module }: Supplies = {},
): Job {
  if (plan.profile === "native") {
    if (isShared(seed) && seed.length === bytesFor(plan.seedBits)) {
      return { plan, seed, storedSets, table, module };
    }
    const copy = sharedBytes(bytesFor(plan.seedBits));
    copy.set(seed.subarray(0, copy.length));
    return { plan, seed: copy, storedSets, table, module };
  }
  const { setSize: t, order: q, blocks } = plan.design;
  const rows = sharedBytes(bytesFor(blocks.length * t * q));
  const convention = conventionOf(plan);
  for (let row = 0; row < blocks.length * t; row++) {
    const start = Math.floor(row / t) * convention.blockBits(t, q);
    for (let value = 0; value < q; value++) {
      const position = start + convention.position(row % t, value, q);
      if (position < plan.seedBits) flipBit(rows, row * q + value, bitAt(seed, position));
    }
  }
  return { plan, seed: rows, storedSets };
}
