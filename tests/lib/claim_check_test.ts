import assert from "node:assert/strict";
import * as fc from "fast-check";
import { checkSource, countOnes, logBinomial } from "../../lib/entropy/claim_check.ts";
import { bitAt } from "../../lib/support/bits.ts";
import { between, property, shake } from "../support.ts";

Deno.test("ones are counted by position at any length, period and alignment", () =>
  property(
    100,
    fc.tuple(between(1, 200000), between(1, 16), between(0, 3), fc.boolean()),
    ([bits, period, skew, full]) => {
      const bytes = shake("ones", bits + 32).map((byte) => full ? 255 : byte).subarray(skew);
      const due = Array(period).fill(0);
      for (let i = 0; i < bits; i++) due[i % period] += bitAt(bytes, i);
      assert.deepEqual(countOnes(bytes, bits, period), due);
    },
  ));

Deno.test("the bound on a binomial is above it, and close", () => {
  for (const n of [1, 2, 3, 10, 1000]) {
    for (let c = 0, exact = 0; c <= n; exact += Math.log2((n - c) / ++c)) {
      assert(logBinomial(n, c) >= exact - 1e-9 && logBinomial(n, c) < exact + 0.25, `${n} ${c}`);
    }
  }
});

Deno.test("a sparse source passes at its true entropy and is refuted above the figure that it is told", () => {
  const bytes = ["a", "b", "c", "d", "e"].map((name) => shake(name, 3e7)).reduce((a, b) =>
    a.map((byte, i) => byte & b[i])
  );
  const check = (minEntropy) => checkSource("it", bytes, { inputBits: 3e7, minEntropy }, 8);
  check(25788);
  let most;
  assert.throws(
    () => check(1e7),
    (error) => (most = Number(/at most ([\d,]+)/.exec(error.message)[1].replaceAll(",", ""))) > 0,
  );
  assert(Math.abs(most / 3e7 - 0.2006) < 0.001);
  check(most - 1);
  assert.throws(() => check(most + 1));
});

Deno.test("text read as bytes, and a stuck bit of a sample, are refuted", () => {
  const text = shake("text", 80000).map((byte) => 48 + (byte & 1));
  assert.throws(
    () => checkSource("it", text, { inputBits: 80000, minEntropy: 40000 }, 8),
    /0% 0% 100% 100% 0% 0% 0%/,
  );
  const stuck = shake("stuck", 24000).map((byte, i) => byte & [0x6d, 0xb6, 0xdb][i % 3]);
  checkSource("it", stuck, { inputBits: 24000, minEntropy: 20000 }, 8);
  assert.throws(
    () => checkSource("it", stuck, { inputBits: 24000, minEntropy: 20000 }, 3),
    /position it has 0% /,
  );
});
