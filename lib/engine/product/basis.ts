/**
 * From the monomial basis to the transform's, whose element i is the product of s_b over the bits b of i.
 * Here s_0 = Y and s_(b+1) = s_b^2 + s_b. The basis and the conversion are those of Lin, Al-Naffouri, Han and Chung
 * (IEEE Transactions on Information Theory 62, 2016).
 *
 * Identity: for l a power of two, s_l = Y^(2^l) + Y and s_(l+b) = s_b(s_l). So a polynomial is expanded in
 * powers of s_l, by additions alone, and then converted in s_l and in Y.
 */
import type { Machine } from "../machine.ts";

/** Blocks up to this size take all their steps while they are in the cache. */
const CACHED_BYTES = 2 ** 15;

/** Coefficients that lie this many bits apart, or more, share their cache sets. */
export const FAR_BITS = 2 ** 15;

/** A division of each block of 2h coefficients by Y^h + Y^g. Without g, all steps for 16 that lie h/8 apart. */
export interface Step {
  readonly h: number;
  readonly g?: number;
}

/**
 * The steps for polynomials of 2^bits coefficients that lie `unit` places apart. Those for 16 coefficients
 * are one step if these lie less than `near` places apart.
 */
export function basisSteps(bits: number, near = 0, unit = 1): Step[] {
  if (bits < 2) return [];
  if (bits === 4 && unit < near) return [{ h: 8 * unit }];
  const l = 2 ** Math.floor(Math.log2(bits - 1));
  const expansion = Array.from({ length: bits - l }, (_, j) => ({
    h: unit * 2 ** (l + j),
    g: unit * 2 ** j,
  })).reverse();
  return [...expansion, ...basisSteps(bits - l, near, unit * 2 ** l), ...basisSteps(l, near, unit)];
}

/** What is transformed: a polynomial, a linear form on polynomials, or a spectrum back to such a form. */
export type Direction = (typeof DIRECTIONS)[number];
/** The kernels know each by its place here. */
export const DIRECTIONS = ["polynomial", "form", "back"] as const;

/**
 * Takes the steps on some bytes, in which a coefficient has `cellBits` bits. A crew needs a
 * `taylorStep` that shares its work.
 */
export function changeBasis(
  machine: Machine,
  start: number,
  size: number,
  cellBits: number,
  steps: readonly Step[],
  direction: Direction,
  taylorStep: Machine["kernels"]["taylorStep"] = machine.kernels.taylorStep,
): void {
  const back = direction === "back";
  const ordered = back ? steps.toReversed() : steps;
  const halves = ordered.map(({ h }) => h * cellBits / 8);

  /** Steps `from` up to `to`. Those on smaller blocks than the whole are done one part at a time. */
  function take(at: number, bytes: number, from: number, to: number): void {
    const parts = Math.max(2, Math.min(machine.width, bytes / CACHED_BYTES));
    const partBytes = bytes / parts;
    for (let i = from; i < to;) {
      let end = i;
      while (bytes > CACHED_BYTES && end < to && 2 * halves[end] <= partBytes) end++;
      if (end > i) {
        for (const part of machine.items(parts)) take(at + part * partBytes, partBytes, i, end);
        i = end;
        continue;
      }
      const { g } = ordered[i];
      const folded = direction === "polynomial" ? halves[i] : 0;
      if (g) taylorStep(at, bytes, halves[i], g * cellBits, folded, Number(back));
      else machine.kernels.taylorSixteen(at, bytes, halves[i] / 8, DIRECTIONS.indexOf(direction));
      i++;
    }
  }
  take(start, size, 0, ordered.length);
}
