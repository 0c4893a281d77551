/**
 * The public constants of the additive FFT.
 *
 * V_j is the set of elements of degree below j, and point w of it is the element whose bits are w.
 * Z_j is the product of (Y - w) over V_j. It is linear over GF(2), so its values at the powers of X
 * give all others, and Z_(j+1)(Y) = Z_j(Y) (Z_j(Y) + Z_j(X^j)).
 */

/** The constants for V_0 .. V_dimension. The dimension is below the field's degree. */
export interface Subspace {
  readonly dimension: number;
  /** vanishing[j][b] = Z_j(X^b), for j <= dimension and b < dimension. */
  readonly vanishing: bigint[][];
  /** normalised[j][b] = Z_j(X^b) / Z_j(X^j). */
  readonly normalised: bigint[][];
  /** With N_j the normalised Z_j: N_j^2 + N_j = twists[j] N_(j+1). */
  readonly twists: bigint[];
  /** 1 / Z', where Z' is the derivative of Z_dimension: a constant. */
  readonly inverseDerivative: bigint;
}

function build(exponents: readonly number[], dimension: number): Subspace {
  const modulus = exponents.reduce((sum, exponent) => sum | 1n << BigInt(exponent), 0n);
  const overflow = 1n << BigInt(exponents[0]);
  const times = (a: bigint, b: bigint): bigint => {
    let product = 0n;
    for (const digit of a.toString(2)) {
      product <<= 1n;
      if (product >= overflow) product ^= modulus;
      if (digit === "1") product ^= b;
    }
    return product;
  };
  // The binary form of Euclid's algorithm: u = g a and v = h a throughout.
  const inverse = (a: bigint): bigint => {
    let [u, g, v, h] = [a, 1n, modulus, 0n];
    while (u !== 1n) {
      if (!(u & 1n)) [u, g] = [u >> 1n, (g & 1n ? g ^ modulus : g) >> 1n];
      else [u, g, v, h] = u < v ? [u ^ v, g ^ h, u, g] : [u ^ v, g ^ h, v, h];
    }
    return g;
  };

  const vanishing = [Array.from({ length: dimension }, (_, b) => 1n << BigInt(b))];
  const normalised: bigint[][] = [];
  let inverseDerivative = 1n;
  for (let j = 0; j < dimension; j++) {
    const values = vanishing[j];
    const scale = inverse(values[j]);
    normalised[j] = values.map((value) => times(value, scale));
    vanishing[j + 1] = values.map((value) => times(value, value ^ values[j]));
    inverseDerivative = times(inverseDerivative, scale);
  }
  const twists = normalised.slice(0, -1).map((row, j) => times(row[j + 1], row[j + 1] ^ 1n));
  return { dimension, vanishing, normalised, twists, inverseDerivative };
}

let latest: { key: string; subspace: Subspace } | undefined;

/** The constants for a field. The latest are kept, since a run asks for the same ones many times. */
export function subspaceOf(modulus: readonly number[], dimension: number): Subspace {
  const key = `${modulus} ${dimension}`;
  if (latest?.key !== key) latest = { key, subspace: build(modulus, dimension) };
  return latest.subspace;
}
