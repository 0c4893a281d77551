/** The small things that the command line shares with the library. */
export { assertWhole } from "./arguments.ts";
export { EntropyError, InputError, TrevisanError } from "./errors.ts";
export {
  FEWEST_ESTIMATED,
  MAX_ESTIMATED,
  MAX_PLANNED_BITS,
  MAX_SAMPLE_BITS,
  MAX_SAMPLE_BYTES,
  MAX_SEED_BITS,
  MAX_WORKERS,
} from "./limits.ts";
export { partOfRange, type Range } from "./range.ts";
export { Breather } from "./timing.ts";
export { VERSION } from "./version.ts";
export { byteSize, commas, counted, messageOf, probability } from "./words.ts";
export type { Chunk } from "./bits.ts";
