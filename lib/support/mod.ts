/** The small things that the command line shares with the library. */
export { assertLength, assertWhole } from "./arguments.ts";
export { EntropyError, InputError, TrevisanError } from "./errors.ts";
export {
  FEWEST_ESTIMATED,
  MAX_ATTACHED_BYTES,
  MAX_ESTIMATED,
  MAX_PLANNED_BITS,
  MAX_RECORD_BYTES,
  MAX_REQUEST_BYTES,
  MAX_SAMPLE_BITS,
  MAX_SAMPLE_BYTES,
  MAX_SEED_BITS,
  MAX_WORKERS,
} from "../types/limits.ts";
export { type Range, rangeOf } from "./range.ts";
export { assertShallow, repeatedKey } from "./json.ts";
export { Breather, sleep } from "./timing.ts";
export { VERSION } from "./version.ts";
export { byteSize, commas, counted, duration, messageOf, probability } from "./words.ts";
export { type Chunk, copyBits, joinBytes } from "./bits.ts";
export { assertCompatible, assertOptions, nearestOption } from "./given_options.ts";
export { Mailbox } from "./mailbox.ts";
export { asOwned, Feed, type Owned } from "./owned.ts";
