// The two continuous health tests of NIST SP 800-90B, on as many samples at once as one load holds.
//
// Layout: samples of `width` bits lie on a tape (tape.ts).
//
// Identity: with H the top bit of each field and L the others, ((v & L) + L | v) & H marks the fields of v
// that are not zero.
import { bitsAt } from "./tape";

const LOADED: u32 = 56;

/** The lowest bit of each of some fields. */
function lowest(fields: u32, width: u32): u64 {
  if (fields == 0) return 0;
  return ((<u64> 1 << fields * width) - 1) / ((<u64> 1 << width) - 1);
}

function differs(tape: usize, a: u32, b: u32, width: u32): bool {
  let difference: u64 = 0;
  for (let i: u32 = 0; i < width; i += LOADED) {
    difference |= (bitsAt(tape, a + i) ^ bitsAt(tape, b + i)) << 64 - min(LOADED, width - i);
  }
  return difference != 0;
}

/** How many of `count` samples from a bit on equal the one at `first`. */
export function countEqual(tape: usize, bit: u32, count: u32, width: u32, first: u32): u32 {
  const fields = LOADED / width;
  let equal = count;
  if (fields > 0) {
    const ones = lowest(fields, width);
    const high = ones << width - 1;
    const low = high - ones;
    const pattern = ones * (bitsAt(tape, first) & (<u64> 1 << width) - 1);
    for (; count >= fields; count -= fields, bit += fields * width) {
      const v = bitsAt(tape, bit) ^ pattern;
      equal -= <u32> popcnt(((v & low) + low | v) & high);
    }
  }
  for (; count > 0; count--, bit += width) equal -= <u32> differs(tape, bit, first, width);
  return equal;
}

/**
 * How many of `count` samples from a bit on go by before `most` in a row equal the one before them. `run` is
 * the address of how many have so far (f64).
 */
export function beforeRun(
  tape: usize,
  bit: u32,
  count: u32,
  width: u32,
  most: f64,
  run: usize,
): u32 {
  const limit = <u64> most * width;
  // No run that is too long fits between two fields of one load.
  const fields = <u32> min<f64>(LOADED / width, most);
  const step = fields * width;
  const ones = lowest(fields, width);
  const high = ones << width - 1;
  const low = high - ones;
  let bits = <u64> load<f64>(run) * width;
  let done: u32 = 0;
  for (; fields > 0 && done + fields <= count; done += fields, bit += step) {
    const v = bitsAt(tape, bit) ^ bitsAt(tape, bit - width);
    const changes = ((v & low) + low | v) & high;
    // The first change is marked at the top of its field.
    if (bits + select<u64>(ctz(changes) - (width - 1), step, changes != 0) >= limit) break;
    bits = select<u64>(clz(changes) - (64 - step), bits + step, changes != 0);
  }
  for (; done < count; done++, bit += width) {
    bits = differs(tape, bit, bit - width, width) ? 0 : bits + width;
    if (bits >= limit) break;
  }
  store<f64>(run, <f64> (bits / width));
  return done;
}
