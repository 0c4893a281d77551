import assert from "node:assert/strict";
import { cryptomite } from "../../lib/construction/compat/cryptomite.ts";
import { reduce } from "../../lib/construction/fields/binary_field.ts";
import { irreducibleModulus } from "../../lib/construction/fields/modulus.ts";
import { MAX_FIELD_BITS } from "../../lib/base/types/limits.ts";
import { fixture } from "../support.ts";

function gcd(a, b) {
  while (b) {
    const excess = a.toString(2).length - b.toString(2).length;
    if (a === 0n || excess < 0) [a, b] = [b, a];
    else a ^= b << BigInt(excess);
  }
  return a;
}

/** Rabin's test, on BigInt, apart from the script that made the table. */
function isIrreducible(exponents) {
  const [degree] = exponents;
  const modulus = exponents.reduce((sum, e) => sum | 1n << BigInt(e), 0n);
  let power = 2n;
  for (let i = 1; i <= degree; i++) {
    power = reduce(BigInt(`0b${[...power.toString(2)].join("0")}`), exponents);
    if (i < degree && (degree % i === 0 || i < 8) && gcd(modulus, power ^ 2n) !== 1n) return false;
  }
  return power === 2n;
}

function* candidates(l) {
  for (let a = 1; a < l; a++) yield [l, a, 0];
  for (let a = 3; a < l; a++) {
    for (let b = 2; b < a; b++) for (let c = 1; c < b; c++) yield [l, a, b, c, 0];
  }
}

Deno.test("each modulus is the first irreducible one in the specified order", () => {
  for (const l of [...Array.from({ length: 129 }, (_, i) => i + 2), 163, 171, 256]) {
    assert.deepEqual(irreducibleModulus(l), candidates(l).find(isIrreducible));
  }
});

Deno.test("the large moduli are irreducible, and every degree has one", () => {
  for (const l of [409, 571, 1024, 2048, 3001, MAX_FIELD_BITS]) {
    assert(isIrreducible(irreducibleModulus(l)), `${l}`);
  }
  for (let l = 2; l <= MAX_FIELD_BITS; l++) {
    const modulus = irreducibleModulus(l);
    assert(
      [3, 5].includes(modulus.length) && modulus.every((e, i) => i === 0 || e < modulus[i - 1]),
    );
  }
});

Deno.test("Cryptomite's moduli are the primitive polynomials of the vectors", () => {
  for (const [degree, exponents] of Object.entries(fixture("primitive-polynomials.json"))) {
    assert.deepEqual(cryptomite.modulus(Number(degree)), exponents);
  }
});
