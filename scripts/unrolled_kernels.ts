/**
 * Writes the straight-line AssemblyScript that the kernels import as "./unrolled". AssemblyScript
 * has no macros, and only straight-line code keeps these operands in registers.
 */

import { LONGEST_UNROLLED } from "../lib/engine/field/slab_shape.ts";
import { sixteenKernels } from "./sixteen_kernels.ts";
import { Body, count } from "./straight_line.ts";
import { towerKernels } from "./tower_kernels.ts";

/** Longer products take a step of Karatsuba's method. */
const LONGEST_SCHOOLBOOK = 6;

/** An operand's planes, each loaded or summed when it is first needed. */
type Operand = (() => string)[];

function product(body: Body, a: Operand, b: Operand, emit: (k: number, v: string) => void): void {
  const size = a.length;
  if (size <= LONGEST_SCHOOLBOOK) {
    const x: string[] = [];
    const y: string[] = [];
    for (const k of count(2 * size - 1)) {
      const terms = count(size).filter((i) => k - i >= 0 && k - i < size);
      emit(
        k,
        body.sum(...terms.map((i) => `v128.and(${x[i] ??= a[i]()}, ${y[k - i] ??= b[k - i]()})`)),
      );
    }
    return;
  }
  const half = Math.ceil(size / 2);
  const fold = (x: Operand): Operand =>
    count(half).map((i) => () => body.sum(x[i](), x[i + half]?.()));
  // With L, H and M the products of the low halves, the high halves and their sums, the result is
  // (1 + X^half)(L + X^half H) + X^half M.
  const inner: string[] = [];
  product(body, a.slice(0, half), b.slice(0, half), (k, value) => {
    inner[k] = value;
    if (k < half) emit(k, value);
  });
  product(body, a.slice(half), b.slice(half), (k, value) => {
    inner[k + half] = body.sum(inner[k + half], value);
  });
  product(
    body,
    fold(a),
    fold(b),
    (k, value) => emit(k + half, body.sum(value, inner[k], inner[k + half])),
  );
  for (let k = 3 * half - 1; k < 2 * size - 1; k++) emit(k, body.sum(inner[k], inner[k - half]));
}

function productOfSize(size: number): string {
  const body = new Body();
  const operand = (pointer: string): Operand => count(size).map((i) => () => body.load(pointer, i));
  product(body, operand("a"), operand("b"), (k, value) => body.store("out", k, value));
  body.store("out", 2 * size - 1, "i32x4.splat(0)");
  return body.export(`product${size}(out: usize, a: usize, b: usize)`);
}

/** Exchanges the bits that some distances pick, between a row's number and a place in its words. */
function exchange(body: Body, rows: string[], members: number[], distances: number[]): void {
  for (const distance of distances) {
    const low = count(32).reduce((sum, bit) => bit & distance ? sum : sum | 1 << bit, 0);
    const mask = body.name(`held(i32x4.splat(${low}))`);
    for (const i of members.filter((row) => !(row & distance))) {
      const swapped = body.name(
        `v128.and(v128.xor(i32x4.shr_u(${rows[i]}, ${distance}), ${rows[i + distance]}), ${mask})`,
      );
      rows[i + distance] = body.sum(rows[i + distance], swapped);
      rows[i] = body.sum(rows[i], `i32x4.shl(${swapped}, ${distance})`);
    }
  }
}

/** Sixteen 8 x 8 bit transposes at once, one in each byte of 8 vectors. */
function turnBits(): string {
  const body = new Body();
  const rows = count(8).map((i) => body.name(`v128.load(from + ${i} * pitch)`));
  exchange(body, rows, count(8), [1, 2, 4]);
  rows.forEach((row, i) => body.store("out", 16 * i, row));
  return body.export("turnBits(out: usize, from: usize, pitch: isize)");
}

/** A 16 x 16 byte transpose: four perfect shuffles. */
function turnBytes(): string {
  const body = new Body();
  let rows = count(16).map((i) => body.load("from", i));
  for (const _ of count(4)) {
    rows = count(16).map((i) => {
      const lanes = count(16).map((lane) => 16 * (lane % 2) + 8 * (i % 2) + (lane >> 1));
      return body.name(`i8x16.shuffle(${rows[i >> 1]}, ${rows[8 + (i >> 1)]}, ${lanes})`);
    });
  }
  rows.forEach((row, i) => body.store(`out + ${i} * pitch`, 0, row));
  return body.export("turnBytes(out: usize, pitch: isize, from: usize)");
}

/** Four 32 x 32 bit transposes at once, one in each 32-bit word of 32 vectors. */
function transpose(): string {
  const body = new Body();
  const rows: string[] = [];
  for (const group of count(4)) {
    const members = count(8).map((i) => 8 * group + i);
    for (const i of members) rows[i] = body.name(`v128.load(from + ${i} * pitch)`);
    exchange(body, rows, members, [1, 2, 4]);
  }
  for (const group of count(8)) {
    const members = count(4).map((i) => group + 8 * i);
    exchange(body, rows, members, [8, 16]);
    for (const i of members) body.store("out", i, rows[i]);
  }
  return body.export("transpose(out: usize, from: usize, pitch: isize)");
}

/** The source of the module. */
export function unrolledKernels(): string {
  const sizes = count(LONGEST_UNROLLED).map((i) => i + 1);
  return [
    'import { held } from "./planes";',
    ...sizes.map(productOfSize),
    `export function unrolledProduct(out: usize, a: usize, b: usize, size: usize): void {
      switch (<u32> size) {
        ${sizes.map((size) => `case ${size}: product${size}(out, a, b); return;`).join("\n")}
      }
      unreachable();
    }`,
    transpose(),
    turnBits(),
    turnBytes(),
    towerKernels(),
    sixteenKernels(),
  ].join("\n");
}
