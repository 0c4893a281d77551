import { bytesFor, flipBit, viewBits } from "../base/bits.ts";
import type { Range } from "../base/range.ts";
import type { Steps } from "../base/steps.ts";
import type { OneBitExtractor } from "../base/types/parts.ts";
import { LANES, type Machine, PLANE } from "./machine.ts";
import { rowPitch, type SubSeeds } from "./sub_seeds.ts";

/**
 * The output of a one-bit extractor of the user's. The engine gives it its sub-seeds, a slab of
 * sets at a time.
 */
export function* ownBits(
  machine: Machine,
  subSeeds: SubSeeds,
  { inputBits, seedBits, bit }: OneBitExtractor,
  source: Uint8Array,
  { from, to }: Range,
): Steps<Uint8Array<ArrayBuffer>> {
  const pitch = rowPitch(LANES);
  const rows = machine.allocate(seedBits * pitch + PLANE) + PLANE;
  const output = new Uint8Array(bytesFor(to - from));
  const x = viewBits(source, inputBits);
  for (let set = from; set < to; set++) {
    const lane = (set - from) % LANES;
    if (lane === 0) subSeeds.fill(rows, pitch, set, Math.min(LANES, to - set), 0, seedBits);
    const [z, { bytes }] = [new Uint8Array(bytesFor(seedBits)), machine];
    for (let a = 0; a < seedBits; a++) {
      z[a >> 3] |= (bytes[rows + a * pitch + (lane >> 3)] >> (lane & 7) & 1) << (~a & 7);
    }
    flipBit(output, set - from, bit(x, viewBits(z, seedBits)));
    yield (set - from) / (to - from);
  }
  return output;
}
