/** `xor` and `lu` on a source so short that a copy of it stays in the cache. */
import { bytesFor } from "../../base/bits.ts";
import type { Range } from "../../base/range.ts";
import type { Steps } from "../../base/steps.ts";
import type { SamplePlan } from "../../base/types/plan.ts";
import { copySource, LANES, type Machine } from "../machine.ts";
import type { SubSeeds } from "../sub_seeds.ts";
import { Reads, TILE } from "./reads.ts";

/** The longest source that is read this way. */
export const MOST_DIRECT_BITS = 2 ** 25;

/** The bits of the range. */
export function* sampleDirect(
  machine: Machine,
  subSeeds: SubSeeds,
  { inputBits, extractor }: SamplePlan,
  source: Uint8Array,
  { from, to }: Range,
): Steps<Uint8Array<ArrayBuffer>> {
  const reads = new Reads(machine, subSeeds, extractor, inputBits);
  const size = bytesFor(reads.reach);
  const copy = machine.allocate(size);
  const sums = machine.allocate(TILE / 8);
  const output = new Uint8Array(bytesFor(to - from));
  copySource(machine, copy, size, source, inputBits, 0);
  for (let start = from; start < to; start += TILE) {
    const count = Math.min(TILE, to - start);
    machine.clear(sums, TILE / 8);
    for (const ready of reads.of(start, count)) {
      machine.kernels.readDirect(sums, copy, reads.buckets, reads.entries, ready / LANES);
    }
    machine.takeBits(output, (start - from) / 8, sums, count);
    yield (start + count - from) / (to - from);
  }
  return output;
}
