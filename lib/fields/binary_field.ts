/** GF(2^l) on BigInt, for the plain path. Bit j of an element is the coefficient of X^j. */

/** The remainder of a polynomial by a modulus, given as its exponents. */
export function reduce(value: bigint, modulus: readonly number[]): bigint {
  const degree = BigInt(modulus[0]);
  for (let high; (high = value >> degree) !== 0n;) {
    for (const exponent of modulus) value ^= high << BigInt(exponent);
  }
  return value;
}

/** Multiplication by `factor`: long multiplication without carries, a hex digit at a time. */
export function multiplierBy(factor: bigint, modulus: readonly number[]): (x: bigint) => bigint {
  const multiples = [0n];
  for (let digit = 1; digit < 16; digit++) {
    multiples[digit] = multiples[digit >> 1] << 1n ^ (digit & 1 ? factor : 0n);
  }
  return (x) => {
    let product = 0n;
    for (const digit of x.toString(16)) product = product << 4n ^ multiples[parseInt(digit, 16)];
    return reduce(product, modulus);
  };
}

/** base^exponent, by squaring. */
export function power(base: bigint, exponent: number, modulus: readonly number[]): bigint {
  const timesBase = multiplierBy(base, modulus);
  let result = 1n;
  for (const digit of exponent.toString(2)) {
    result = multiplierBy(result, modulus)(result);
    if (digit === "1") result = timesBase(result);
  }
  return result;
}
