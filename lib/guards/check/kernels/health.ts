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
    const pattern = ones * (bitsAt(tape, first) & (<u64> 1 << width) - 1);
    const step = fields * width;
    const loads = count / fields;
    // Every so many loads lie alike in their bytes, so the masks are moved in place of the samples.
    const period: u32 = 8 >> min(3, ctz(step));
    for (let i: u32 = 0; i < min(period, loads); i++) {
      const start = bit + i * step;
      const high = ones << width - 1 + (start & 7);
      const low = high - (ones << (start & 7));
      const moved = pattern << (start & 7);
      const pitch = period * step >> 3;
      let at = tape + (start >> 3);
      for (const last = at + (loads - 1 - i) / period * pitch; at <= last; at += pitch) {
        const v = load<u64>(at) ^ moved;
        equal -= <u32> popcnt(((v & low) + low | v) & high);
      }
    }
    count -= loads * fields;
    bit += loads * step;
  }
  for (; count > 0; count--, bit += width) equal -= <u32> differs(tape, bit, first, width);
  return equal;
}

/** The same as `beforeRun`, by looking at every sample. */
function scan(tape: usize, bit: u32, count: u32, width: u32, most: f64, run: usize): u32 {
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

/**
 * How many of `count` samples from a bit on go by before `most` in a row equal the one before them. `run` is
 * the address of how many have so far (f64).
 *
 * It probes the last few of `most` samples. If one of those differs from the one before it, no run that is too
 * long begins at the first of them or earlier, so all up to there are passed over.
 */
export function beforeRun(
  tape: usize,
  bit: u32,
  count: u32,
  width: u32,
  most: f64,
  run: usize,
): u32 {
  if (most >= <f64> count || width > LOADED) return scan(tape, bit, count, width, most, run);
  const length = <u32> most;
  const probed = min(LOADED / width, length + 3 >> 2);
  const ahead = (length - probed) * width;
  const mask = (<u64> 1 << probed * width) - 1;
  const last = bit + (count - length) * width;
  let done: u32 = 0;
  while (done < count) {
    const stretch = min(count - done, 2 * length);
    const passed = scan(tape, bit + done * width, stretch, width, most, run);
    done += passed;
    if (passed < stretch || done == count) return done;
    let start = bit + (done - <u32> load<f64>(run)) * width;
    while (
      start <= last &&
      ((bitsAt(tape, start + ahead) ^ bitsAt(tape, start + ahead - width)) & mask) != 0
    ) {
      start += ahead + width;
    }
    done = (start - bit) / width;
    store<f64>(run, 0);
  }
  return done;
}
