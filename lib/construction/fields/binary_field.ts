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

/** The same for a factor that is used many times: the product is linear, so each byte's share is listed. */
export function tabulatedMultiplierBy(
  factor: bigint,
  modulus: readonly number[],
): (x: bigint) => bigint {
  const tables = Array.from({ length: Math.ceil(modulus[0] / 8) }, () => {
    const shares = [0n];
    for (let bit = 0; bit < 8; bit++, factor = reduce(factor << 1n, modulus)) {
      shares.push(...shares.map((share) => share ^ factor));
    }
    return shares;
  });
  const digit = (code: number): number => code > 57 ? code - 87 : code - 48;
  return (x) => {
    const hex = x.toString(16).padStart(2 * tables.length, "0");
    let product = 0n;
    for (let i = 0, at = hex.length - 2; at >= 0; i++, at -= 2) {
      product ^= tables[i][16 * digit(hex.charCodeAt(at)) + digit(hex.charCodeAt(at + 1))];
    }
    return product;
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
