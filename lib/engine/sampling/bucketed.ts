/**
 * `xor` and `lu` on a long source. The reads of many outputs are filed by segment, and then
 * each segment of the shared source passes once through the cache (layout in kernels/buckets.ts).
 */
import { bytesFor } from "../../base/bits.ts";
import type { Range } from "../../base/range.ts";
import type { Steps } from "../../base/steps.ts";
import type { SamplePlan } from "../../base/types/plan.ts";
import { copySource, type Machine, roundUp } from "../machine.ts";
import type { SubSeeds } from "../sub_seeds.ts";
import { LANE_BITS, Reads, SEGMENT_BITS, TILE } from "./reads.ts";

const SEGMENT_BYTES = 2 ** SEGMENT_BITS / 8;
const TILE_SUMS = 2 ** LANE_BITS;
/** The samples whose entries, 256 KiB of them, are made room for in the cache together. */
const PREFETCH_EVERY = 34;
/** A batch has enough reads to repay fetching each segment, within 160 MiB of entries. */
const READS_A_SEGMENT = 2 ** 15;
const MOST_READS = 40 * 2 ** 20;

/** The outputs whose reads are filed before the source is fetched. */
export function batchOutputs(inputBits: number, samples: number): number {
  const reads = Math.min(MOST_READS, Math.ceil(inputBits / 2 ** SEGMENT_BITS) * READS_A_SEGMENT);
  return TILE * Math.max(1, Math.min(256, Math.floor(reads / (TILE * samples))));
}

/** The bits of the range. */
export function* sampleBucketed(
  machine: Machine,
  subSeeds: SubSeeds,
  { inputBits, extractor }: SamplePlan,
  source: Uint8Array,
  { from, to }: Range,
): Steps<Uint8Array<ArrayBuffer>> {
  const { kernels } = machine;
  const reads = new Reads(machine, subSeeds, extractor, inputBits);
  const batch = Math.min(batchOutputs(inputBits, extractor.samples), roundUp(to - from, TILE));
  const tiles = batch / TILE;
  const bucketCount = Math.ceil(reads.reach / 2 ** SEGMENT_BITS);
  // Room for the usual load and its spread, in an odd number of cache lines so that the buckets'
  // ends do not share cache sets. A bucket that still fills up is emptied early.
  const load = batch * extractor.samples * Math.min(1, 2 ** SEGMENT_BITS / reads.reach);
  const room = roundUp(4 * (load + 6 * Math.sqrt(load)), 128) + 64;
  const entries = machine.allocate(bucketCount * room);
  const markPitch = 8 * bucketCount + 64;
  const cursors = machine.allocate(markPitch);
  const marks = machine.allocate(tiles * markPitch);
  const segment = machine.allocate(SEGMENT_BYTES);
  const sums = machine.allocate(tiles * TILE_SUMS);
  const packed = machine.allocate(TILE / 8);
  const output = new Uint8Array(bytesFor(to - from));
  const { words } = machine;
  for (let bucket = 0; bucket < bucketCount; bucket++) {
    words.set([entries + bucket * room, entries + (bucket + 1) * room], cursors / 4 + 2 * bucket);
  }

  /** Does the reads that a bucket holds, the last of which belong to `tile`. */
  function empty(bucket: number, tile: number): void {
    const start = entries + bucket * room;
    const cursor = cursors / 4 + 2 * bucket;
    if (words[cursor] === start) return;
    copySource(machine, segment, SEGMENT_BYTES, source, inputBits, bucket * SEGMENT_BYTES);
    words[(marks + tile * markPitch) / 4 + 2 * bucket] = words[cursor];
    kernels.gather(sums, segment, start, marks + 8 * bucket, markPitch, tile + 1);
    words[cursor] = start;
  }

  for (let start = from; start < to; start += batch) {
    const outputs = Math.min(batch, to - start);
    const lastTile = Math.ceil(outputs / TILE) - 1;
    const countOf = (tile: number): number => Math.min(TILE, outputs - tile * TILE);
    const progress = (share: number): number => (start - from + share * outputs) / (to - from);
    for (let tile = 0; tile <= lastTile; tile++) {
      let sample = 0;
      for (const ready of reads.of(start + tile * TILE, countOf(tile))) {
        if (sample++ % PREFETCH_EVERY === 0) {
          kernels.prefetch(cursors, bucketCount, 4 * ready * PREFETCH_EVERY / bucketCount);
        }
        for (
          let i = 0;
          (i = kernels.scatter(cursors, reads.buckets, reads.entries, i, ready)) < ready;
        ) {
          empty(words[reads.buckets / 4 + i], tile);
        }
      }
      machine.copy(marks + tile * markPitch, cursors, markPitch);
      yield progress(tile / (lastTile + 1) / 2);
    }
    for (let bucket = 0; bucket < bucketCount; bucket++) {
      empty(bucket, lastTile);
      if (bucket % 64 === 0) yield progress((1 + bucket / bucketCount) / 2);
    }
    for (let tile = 0; tile <= lastTile; tile++) {
      kernels.packSums(packed, sums + tile * TILE_SUMS, TILE);
      machine.takeBits(output, (start - from + tile * TILE) / 8, packed, countOf(tile));
    }
    machine.clear(sums, tiles * TILE_SUMS);
  }
  return output;
}
