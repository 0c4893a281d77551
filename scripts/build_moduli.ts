/**
 * Writes lib/construction/fields/irreducible_table.ts: for each degree the irreducible trinomial X^l + X^a + 1
 * with the least a, or else the pentanomial with the least a, then b, then c. Takes half an hour.
 */
import { MAX_FIELD_BITS } from "../lib/base/types/limits.ts";

const SIEVE_DEGREE = 13;

function remainder(value: bigint, divisor: bigint): bigint {
  const length = divisor.toString(2).length;
  for (let excess; value && (excess = value.toString(2).length - length) >= 0;) {
    value ^= divisor << BigInt(excess);
  }
  return value;
}

/** For each small irreducible polynomial, its degree and the residues of X^0, X^1, ... */
function smallFactors(): { degree: number; powers: Uint16Array }[] {
  const found: bigint[] = [];
  for (let p = 3n; p < 2n << BigInt(SIEVE_DEGREE); p += 2n) {
    if (found.every((f) => f * f > 8n * p || remainder(p, f) !== 0n)) found.push(p);
  }
  return found.map(Number).map((p) => {
    const degree = 31 - Math.clz32(p);
    const powers = new Uint16Array(MAX_FIELD_BITS + 1);
    for (let i = 0, power = 1; i < powers.length; i++) {
      powers[i] = power;
      power <<= 1;
      if (power >> degree) power ^= p;
    }
    return { degree, powers };
  });
}

const SPREAD = Int32Array.from({ length: 65536 }, (_, i) => parseInt(i.toString(2), 4));

/** Squares `words` in place, modulo X^degree + the sum of X^term. */
function square(words: Int32Array, degree: number, terms: number[]): void {
  const top = degree >> 5;
  for (let i = top; i >= 0; i--) {
    words[2 * i + 1] = SPREAD[words[i] >>> 16];
    words[2 * i] = SPREAD[words[i] & 0xffff];
  }
  for (let i = 2 * top + 1; i >= top;) {
    const kept = i === top ? degree & 31 : 0;
    const high = words[i] >>> kept | 0;
    if (high === 0) {
      i--;
      continue;
    }
    words[i] ^= high << kept;
    for (const term of terms) {
      const at = 32 * i + kept - degree + term;
      words[at >> 5] ^= high << at;
      words[(at >> 5) + 1] ^= high >>> 1 >>> ~at;
    }
  }
}

/** Rabin's test: X^(2^l) = X, and X^(2^(l/p)) - X is coprime to the polynomial for all p | l. */
function isIrreducible(degree: number, terms: number[]): boolean {
  const words = new Int32Array(2 * (degree >> 5) + 3);
  const onTheWay: Int32Array[] = [];
  words[0] = 2;
  for (let i = 1; i <= degree; i++) {
    square(words, degree, terms);
    if (i < degree && degree % i === 0) onTheWay.push(words.slice());
  }
  if (!words.every((word, i) => word === (i === 0 ? 2 : 0))) return false;
  return onTheWay.every((power) => {
    let a = [degree, ...terms].reduce((sum, term) => sum | 1n << BigInt(term), 0n);
    let b = power.reduceRight((sum, word) => sum << 32n | BigInt(word >>> 0), 0n) ^ 2n;
    while (b) [a, b] = [b, remainder(a, b)];
    return a === 1n;
  });
}

function* candidates(degree: number): Generator<number[]> {
  // A trinomial is irreducible together with its reciprocal, and never when 8 | l (Swan).
  if (degree % 8) { for (let a = 1; 2 * a <= degree; a++) yield [a]; }
  for (let a = 3; a < degree; a++) {
    for (let b = 2; b < a; b++) for (let c = 1; c < b; c++) yield [a, b, c];
  }
}

const factors = smallFactors();
const entries: string[] = [];
for (let degree = 2; degree <= MAX_FIELD_BITS; degree++) {
  const middle = candidates(degree).find((terms) =>
    factors.every((factor) =>
      factor.degree >= degree ||
      terms.reduce((sum, term) => sum ^ factor.powers[term], factor.powers[degree]) !== 1
    ) && isIrreducible(degree, [...terms, 0])
  );
  entries.push(middle!.join(","));
}
await Deno.writeTextFile(
  new URL("../lib/construction/fields/irreducible_table.ts", import.meta.url),
  `// Written by scripts/build_moduli.ts. Do not edit.

/** The middle exponents of the modulus of each degree from 2 on. */
export const IRREDUCIBLE_TABLE: string = \`
${entries.join(" ").replace(/(.{1,99})(?: |$)/g, "$1\n")}\`;
`,
);
