/** The primes d for which X^d - 1 is X - 1 times one irreducible polynomial over GF(2). */

/** 2^exponent mod d. */
function powerOfTwo(exponent: number, d: number): number {
  const modulus = BigInt(d);
  let power = 1n;
  for (const digit of exponent.toString(2)) power = (power * power << BigInt(digit)) % modulus;
  return Number(power);
}

/** Whether 2 has order d - 1 modulo d. That also proves d prime (Lucas). */
export function twoIsPrimitive(d: number): boolean {
  if (d < 3 || powerOfTwo(d - 1, d) !== 1) return false;
  let rest = d - 1;
  for (let factor = 2; rest > 1; factor += factor === 2 ? 1 : 2) {
    if (factor * factor > rest) factor = rest;
    if (!Number.isInteger(rest / factor)) continue;
    if (powerOfTwo((d - 1) / factor, d) === 1) return false;
    while (rest % factor === 0) rest /= factor;
  }
  return true;
}

let latest = { n: 0, d: 3 };

/** The least prime above n of which 2 is a primitive root. The latest is kept: each check asks again. */
export function circulantPrime(n: number): number {
  if (latest.n === n) return latest.d;
  let d = n + 1;
  while (!twoIsPrimitive(d)) d++;
  latest = { n, d };
  return d;
}
