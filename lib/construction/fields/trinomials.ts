/** The irreducible trinomials X^L + X^s + 1 that Raz's extractor works with. */
import { lastWhere } from "../../base/search.ts";
import type { RazField } from "../../base/types/plan.ts";

/** s for each L that Cryptomite offers. */
const LISTED: Readonly<Record<number, number>> = {
  3: 1,
  7: 1,
  15: 1,
  31: 3,
  63: 1,
  127: 7,
  255: 52,
  521: 32,
  1279: 216,
  2281: 715,
  3217: 67,
  4423: 271,
  23209: 1530,
  44497: 8575,
  110503: 25230,
  132049: 7000,
  756839: 279695,
  859433: 170340,
  3021377: 361604,
  6972593: 3037958,
  24036583: 8412642,
  25964951: 880890,
  30402457: 2162059,
  32582657: 5110722,
  42643801: 55981,
  43112609: 3569337,
  74207281: 9156813,
};

/** The prime factors of 2^60 - 1. */
const PRIMES = [3, 5, 7, 11, 13, 31, 41, 61, 151, 331, 1321];

/** The least number from `least` on that has only some of those as prime factors. */
function leastProduct(least: number, primes: number = PRIMES.length): number {
  if (least <= 1) return 1;
  let best = Infinity;
  for (let power = 1; primes > 0 && power < best; power *= PRIMES[primes - 1]) {
    best = Math.min(best, power * leastProduct(least / power, primes - 1));
    if (power >= least) break;
  }
  return best;
}

let latest: RazField & { n: number } | undefined;

/**
 * The field for a source of n bits. Unless n is listed, L is 60 s. X^60 + X + 1 is primitive, so X^60s + X^s + 1 is
 * irreducible if every prime factor of s divides 2^60 - 1 (Lidl and Niederreiter, Theorem 3.35).
 */
export function razField(n: number): RazField {
  if (n in LISTED) return { degree: n, middleTerm: LISTED[n] };
  if (latest?.n !== n) {
    const s = leastProduct(Math.ceil(n / 60));
    latest = { n, degree: 60 * s, middleTerm: s };
  }
  return { degree: latest.degree, middleTerm: latest.middleTerm };
}

/** The longest source of up to n bits whose field has a degree of at most `most`, or 0. */
export function longestRazInput(n: number, most: number): number {
  const unlisted = Math.min(
    n,
    60 * lastWhere(0, Math.floor(most / 60), (s) => leastProduct(s) <= most / 60),
  );
  return Math.max(
    unlisted,
    ...Object.keys(LISTED).map(Number).filter((degree) => degree <= Math.min(n, most)),
  );
}
