// A matrix over GF(2) times 512 vectors at once, by the method of the four Russians.
//
// Layout: a wide plane is 64 bytes: one bit of each of 512 blocks. The matrix is stored by groups of
// 32 columns, each group a u32 a row, lowest bit first. `tables` holds 4 x 256 wide planes.
//
// Identity: row . x = the sum, over the bytes of the row, of table[byte], where a table lists all sums
// of 8 planes of x. The tables come from the source and their indices from the seed.
//
// Source: Arlazarov, Dinic, Kronrod and Faradzev, Doklady Akademii Nauk SSSR 194, 1970.
import { transpose } from "./unrolled";

/**
 * Transposes `rows` (a multiple of 32) by `columns` (of 128) bits. Rows 32 g .. 32 g + 31 of column c
 * become the u32 at out + c columnPitch + 4 g. `scratch` has 32 planes.
 */
export function transposeBits(
  out: usize,
  columnPitch: usize,
  from: usize,
  pitch: usize,
  rows: usize,
  columns: usize,
  scratch: usize,
): void {
  const apart = 32 * columnPitch;
  for (let column: usize = 0; column < columns; column += 128) {
    for (let row: usize = 0; row < rows; row += 32) {
      transpose(scratch, from + row * pitch + (column >> 3), pitch);
      let to = out + column * columnPitch + (row >> 3);
      for (let at = scratch; at < scratch + 512; at += 16, to += columnPitch) {
        store<u32>(to, load<u32>(at));
        store<u32>(to + apart, load<u32>(at, 4));
        store<u32>(to + 2 * apart, load<u32>(at, 8));
        store<u32>(to + 3 * apart, load<u32>(at, 12));
      }
    }
  }
}

/** All 256 sums of 8 wide planes. The empty sum is never written, and stays zero. */
function buildTable(table: usize, planes: usize): void {
  for (let size: usize = 64; size < 256 * 64; size <<= 1, planes += 64) {
    const a = v128.load(planes);
    const b = v128.load(planes, 16);
    const c = v128.load(planes, 32);
    const d = v128.load(planes, 48);
    for (let from = table; from < table + size; from += 64) {
      v128.store(from + size, v128.xor(v128.load(from, 48), d), 48);
      v128.store(from + size, v128.xor(v128.load(from, 32), c), 32);
      v128.store(from + size, v128.xor(v128.load(from, 16), b), 16);
      v128.store(from + size, v128.xor(v128.load(from), a));
    }
  }
}

function sum5(a: v128, b: v128, c: v128, d: v128, e: v128): v128 {
  return v128.xor(v128.xor(v128.xor(a, b), v128.xor(c, d)), e);
}

/** sums += one group of columns times its 32 wide planes of input. */
export function multiplyGroup(
  sums: usize,
  group: usize,
  rows: usize,
  input: usize,
  tables: usize,
): void {
  for (let i: usize = 0; i < 4; i++) buildTable(tables + (i << 14), input + (i << 9));
  for (const end = group + 4 * rows; group < end; group += 4, sums += 64) {
    const row = load<u32>(group);
    const a = tables + ((row & 255) << 6);
    const b = tables + 0x4000 + (row >> 2 & 0x3fc0);
    const c = tables + 0x8000 + (row >> 10 & 0x3fc0);
    const d = tables + 0xc000 + (row >> 24 << 6);
    const s3 = sum5(
      v128.load(a, 48),
      v128.load(b, 48),
      v128.load(c, 48),
      v128.load(d, 48),
      v128.load(sums, 48),
    );
    const s2 = sum5(
      v128.load(a, 32),
      v128.load(b, 32),
      v128.load(c, 32),
      v128.load(d, 32),
      v128.load(sums, 32),
    );
    const s1 = sum5(
      v128.load(a, 16),
      v128.load(b, 16),
      v128.load(c, 16),
      v128.load(d, 16),
      v128.load(sums, 16),
    );
    const s0 = sum5(v128.load(a), v128.load(b), v128.load(c), v128.load(d), v128.load(sums));
    v128.store(sums, s3, 48);
    v128.store(sums, s2, 32);
    v128.store(sums, s1, 16);
    v128.store(sums, s0);
  }
}
