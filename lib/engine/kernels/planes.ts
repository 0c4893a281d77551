// Linear operations on planes.
//
// Layout: a plane is 16 bytes and holds one bit of each of 128 lanes; lane i is bit i % 8 of byte
// i / 8. Every `bytes` is a multiple of 16.

/** out += a. */
export function add(out: usize, a: usize, bytes: usize): void {
  const end = out + bytes;
  for (; out + 48 < end; out += 64, a += 64) {
    v128.store(out, v128.xor(v128.load(out), v128.load(a)));
    v128.store(out, v128.xor(v128.load(out, 16), v128.load(a, 16)), 16);
    v128.store(out, v128.xor(v128.load(out, 32), v128.load(a, 32)), 32);
    v128.store(out, v128.xor(v128.load(out, 48), v128.load(a, 48)), 48);
  }
  for (; out < end; out += 16, a += 16) v128.store(out, v128.xor(v128.load(out), v128.load(a)));
}

/** The lanes whose number has the given bit set. */
export function lanesWith(bit: i32): v128 {
  if (bit == 6) return i64x2(0, -1);
  const period: u64 = (<u64> 1 << <u64> (1 << bit)) + 1;
  return i64x2.splat(~(u64.MAX_VALUE / period));
}

/**
 * out[i - distance] += a[i], for the lanes i whose number has the bits `ones` set and the bits
 * `zeros` clear. The distance is 0 or a power of two; below 8, no lane may leave its 64-bit word.
 */
export function addLanes(
  out: usize,
  a: usize,
  bytes: usize,
  ones: i32,
  zeros: i32,
  distance: i32,
): void {
  let mask = i32x4.splat(-1);
  for (let bit = 0; bit < 7; bit++) {
    if (ones >> bit & 1) mask = v128.and(mask, lanesWith(bit));
    if (zeros >> bit & 1) mask = v128.andnot(mask, lanesWith(bit));
  }
  if (distance < 8) {
    for (let i: usize = 0; i < bytes; i += 16) {
      const moved = i64x2.shr_u(v128.and(v128.load(a + i), mask), distance);
      v128.store(out + i, v128.xor(v128.load(out + i), moved));
    }
    return;
  }
  const from = i8x16.add(
    i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15),
    i8x16.splat(<i8> (distance >> 3)),
  );
  for (let i: usize = 0; i < bytes; i += 16) {
    const moved = i8x16.swizzle(v128.and(v128.load(a + i), mask), from);
    v128.store(out + i, v128.xor(v128.load(out + i), moved));
  }
}

/** Exchanges a and b. */
export function swap(a: usize, b: usize, bytes: usize): void {
  for (let i: usize = 0; i < bytes; i += 16) {
    const kept = v128.load(a + i);
    v128.store(a + i, v128.load(b + i));
    v128.store(b + i, kept);
  }
}

/** Exchanges a[i + 2^bit] and b[i], for the lanes i whose number has that bit clear. */
export function swapLanes(a: usize, b: usize, bytes: usize, bit: i32): void {
  const low = v128.not(lanesWith(bit));
  const distance = 1 << bit;
  for (let i: usize = 0; i < bytes; i += 16) {
    const x = v128.load(a + i);
    const y = v128.load(b + i);
    if (bit == 6) {
      v128.store(a + i, i64x2.shuffle(x, y, 0, 2));
      v128.store(b + i, i64x2.shuffle(x, y, 1, 3));
    } else {
      const difference = v128.and(v128.xor(i64x2.shr_u(x, distance), y), low);
      v128.store(a + i, v128.xor(x, i64x2.shl(difference, distance)));
      v128.store(b + i, v128.xor(y, difference));
    }
  }
}

/** The plane at `out` becomes the sum of a AND b over all their planes. */
export function dot(out: usize, a: usize, b: usize, bytes: usize): void {
  let sum = i32x4.splat(0);
  for (let i: usize = 0; i < bytes; i += 16) {
    sum = v128.xor(sum, v128.and(v128.load(a + i), v128.load(b + i)));
  }
  v128.store(out, sum);
}

/** Copies `count` planes; each side steps by its own pitch, which may be negative. */
export function copyPlanes(out: usize, outPitch: isize, a: usize, pitch: isize, count: i32): void {
  for (; count > 0; count--, out += outPitch, a += pitch) v128.store(out, v128.load(a));
}

/** Plane places[i] of `out` becomes plane i of `a`, whose planes are `pitch` bytes apart. */
export function placePlanes(out: usize, places: usize, a: usize, pitch: usize, count: usize): void {
  for (let i: usize = 0; i < count; i++, a += pitch) {
    v128.store(out + (load<u32>(places + 4 * i) << 4), v128.load(a));
  }
}

/** JavaScript's own ways to clear and to copy are slow on memory that threads share. */
export function clear(at: usize, bytes: usize): void {
  memory.fill(at, 0, bytes);
}

/** The two runs may overlap. */
export function copy(to: usize, from: usize, bytes: usize): void {
  memory.copy(to, from, bytes);
}

/** A constant that V8 keeps in a register. One that it knows for such it builds anew at each use. */
export function held(constant: v128): v128 {
  return v128.or(constant, i32x4.splat(memory.size() >> 17));
}

/** Turns each byte around: files put their first bit highest, and the kernels lowest. */
export function reverseBits(at: usize, bytes: usize): void {
  const turned = held(i8x16(0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15));
  const nibble = held(i8x16.splat(15));
  const raised = i16x8.shl(turned, 4);
  for (const end = at + bytes; at < end; at += 16) {
    const x = v128.load(at);
    const low = i8x16.swizzle(raised, v128.and(x, nibble));
    v128.store(at, v128.or(low, i8x16.swizzle(turned, v128.and(i16x8.shr_u(x, 4), nibble))));
  }
}

/** Puts the bytes in reverse order. With the first bit highest, that turns the whole run of bits around. */
export function reverseBytes(at: usize, bytes: usize): void {
  for (let last = at + bytes - 16; at <= last; at += 16, last -= 16) {
    const x = v128.load(at);
    const y = v128.load(last);
    v128.store(at, i8x16.shuffle(y, y, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0));
    v128.store(last, i8x16.shuffle(x, x, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0));
  }
}
