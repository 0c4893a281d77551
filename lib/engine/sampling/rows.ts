/** The matrix of `xor` or `lu` under a fixed seed, 128 rows at a time: each read flips one weight. */
import type { SamplePlan } from "../../base/types/plan.ts";
import type { Machine, RowWriter } from "../machine.ts";
import type { SubSeeds } from "../sub_seeds.ts";
import { LANE_BITS, Reads, SEGMENT_BITS } from "./reads.ts";

/** Returns a function that writes rows of the matrix. */
export function sampleRows(
  machine: Machine,
  subSeeds: SubSeeds,
  { inputBits, extractor }: SamplePlan,
): RowWriter {
  const reads = new Reads(machine, subSeeds, extractor, inputBits);
  return (rows, pitch, from, count) => {
    const { words, bytes } = machine;
    machine.clear(rows, count * pitch);
    for (const ready of reads.of(from, count)) {
      for (let i = 0; i < ready; i++) {
        const entry = words[reads.entries / 4 + i];
        const lane = entry & (1 << LANE_BITS) - 1;
        const position = words[reads.buckets / 4 + i] * 2 ** SEGMENT_BITS + (entry >>> LANE_BITS);
        if (lane >= count || position >= inputBits) continue;
        bytes[rows + lane * pitch + (position >> 3)] ^= 1 << (position & 7);
      }
    }
  };
}
