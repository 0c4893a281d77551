/**
 * The public constants of the long product: GF(2^32) as a tower of quadratic extensions.
 *
 * An element of `width` bits is low (u + 1) + high u, with both halves in the field below and
 * u^2 + u = ν. So an element of a subfield is its own bits repeated, one is all ones, and the trace is
 * the parity. ν is the element whose first bit alone is set.
 *
 * Identity: a t = (a0 t0 + e, a1 t1 + e), with e = (a0 + a1) ν (t0 + t1).
 *
 * Source of the towers and their bases: Cantor, Journal of Combinatorial Theory A 50, 1989.
 */

/** The widest field. */
export const TOP_WIDTH = 32;
/** ν, in any of the fields. */
export const NU = 1;

function halves(value: number, width: number): [low: number, high: number] {
  return [value & 2 ** (width / 2) - 1, value >>> width / 2 & 2 ** (width / 2) - 1];
}

/** The product of two elements. */
export function times(a: number, b: number, width: number): number {
  if (width === 1 || a === 0 || b === 0) return a & b;
  const half = width / 2;
  const mask = (1 << half) - 1;
  const e = times((a ^ a >>> half) & mask, times(NU, (b ^ b >>> half) & mask, half), half);
  const low = times(a & mask, b & mask, half) ^ e;
  return low | (times(a >>> half, b >>> half, half) ^ e) << half;
}

/** The planes of a spread factor: 3^log(width). */
export function spreadSize(width: number): number {
  return 3 ** Math.log2(width);
}

/** The low `width` bits of a factor as the kernels take it: t0, t1 and ν (t0 + t1), each spread in turn. */
export function spread(value: number, width: number): number[] {
  if (width === 1) return [value & 1];
  const [low, high] = halves(value, width);
  return [low, high, times(NU, low ^ high, width / 2)].flatMap((part) => spread(part, width / 2));
}

let basis: number[] | undefined;

/** Element i of a Cantor basis: v_0 = 1 and v_(i-1) = v_i^2 + v_i. Any last one of trace 1 gives that. */
export function cantor(i: number): number {
  if (!basis) {
    basis = [NU];
    while (basis.length < TOP_WIDTH) basis.unshift(times(basis[0], basis[0], TOP_WIDTH) ^ basis[0]);
  }
  return basis[i];
}
