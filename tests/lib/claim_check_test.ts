import assert from "node:assert/strict";
import * as fc from "fast-check";
import { chainBits } from "../../lib/entropy/check/bit_chain.ts";
import { learnedBits, valueBits } from "../../lib/entropy/check/frequencies.ts";
import { logBinomial, OnesCode } from "../../lib/entropy/check/ones.ts";
import { Workspace } from "../../lib/entropy/check/workspace.ts";
import { ClaimCheck } from "../../lib/entropy/claim_check.ts";
import { bitAt, bytesFor, copyBits, joinBytes } from "../../lib/support/bits.ts";
import { BlockCutter } from "../../lib/support/block_cutter.ts";
import { EntropyError } from "../../lib/support/errors.ts";
import { between, property, shake } from "../support.ts";
import { BROKEN, packed, uniform } from "./sources.ts";

/** The number, from 1, and the refusal of the first block that is refused. */
function firstRefused(bytes, inputBits, rate, sampleBits = 8, isStream = true) {
  const check = new ClaimCheck({ inputBits, minEntropy: rate * inputBits }, sampleBits, isStream);
  let number = 0;
  for (const block of new BlockCutter(inputBits).cut({ bytes, bits: 8 * bytes.length })) {
    check.add({ bytes: block, bits: inputBits });
    try {
      check.endBlock(`block ${++number}`);
    } catch (error) {
      assert(error instanceof EntropyError, error);
      return { number, message: error.message };
    }
  }
}

const asOneBlock = (bytes, rate, sampleBits) =>
  firstRefused(bytes, 8 * bytes.length, rate, sampleBits, false);

for (const [name, [sampleBits, rate, make]] of Object.entries(BROKEN)) {
  Deno.test(`${name}: refused as one block, and at once in a stream that was sound so far`, () => {
    for (const size of [2040, 120_000]) {
      assert(asOneBlock(make(size, uniform(name)), rate, sampleBits), `${size}`);
    }
    const stream = joinBytes([shake(name, 30 * 8 * 2040), make(4 * 2040, uniform(name))]);
    assert.equal(firstRefused(stream, 8 * 2040, rate, sampleBits)?.number, 31);
  });
}

Deno.test("a replay of anything in the last 8 MiB ends a stream, at any offset", () => {
  const past = shake("past", 2 ** 26);
  const n = 2 ** 14;
  for (const [from, late] of [[0, 0], [12345, 0], [2 ** 25 + 3, 5001], [2 ** 26 - 3 * n - 1, 77]]) {
    const stream = joinBytes([past, shake("gap", late), new Uint8Array(3 * n / 8)]);
    copyBits(stream, 8 * (past.length + bytesFor(late)), past, from, 3 * n);
    const { number, message } = firstRefused(stream, n, 0.2);
    assert.equal(number, 2 ** 26 / n + (late > 1000 ? 2 : 1));
    assert.match(message, /repeats bits that came before/);
  }
});

Deno.test("a block that repeats an earlier one is refused at once, however short or sparse", () => {
  const sparse = (name, bytes) => packed(bytes, 1, ((next) => () => next() < 0.01)(uniform(name)));
  const cases = [[256, 0.6, (name) => shake(name, 256)], [4104, 0.5, (name) => shake(name, 4104)], [
    1e6,
    0.001,
    (name) => sparse(name, 1e6 / 8),
  ]];
  for (const [n, rate, block] of cases) {
    assert.equal(firstRefused(joinBytes(["a", "b", "a", "b"].map(block)), n, rate).number, 3);
  }
});

Deno.test("a buffer that is replayed within one block is refused, biased or not", () => {
  const next = uniform("buffer");
  const repeated = (bytes) => joinBytes([bytes, bytes, bytes, bytes]);
  assert(asOneBlock(repeated(shake("buffer", 8 * 50_001)), 0.27));
  assert(asOneBlock(repeated(packed(50_001, 1, () => next() < 0.1)), 0.17));
});

Deno.test("true claims pass at the edge", () => {
  // Each is flat on its 2^k strings, so its claim is exactly true and a good code comes close to it.
  const flat = {
    "uniform": [1, (n, next) => packed(n, 8, () => Math.floor(256 * next()))],
    "four values": [1 / 4, (n, next) => packed(n, 8, () => 77 * Math.floor(4 * next()))],
    "half stuck": [1 / 2, (n, next) => packed(n, 8, () => Math.floor(16 * next()))],
    "doubled": [1 / 2, (n, next) => packed(n, 8, (i, x) => i % 2 ? x : Math.floor(256 * next()))],
    "a walk": [1 / 8, (n, next) => packed(n, 8, (_, x) => x + Math.floor(2 * next()))],
    "a noisy tone": [
      3 / 16,
      (n, next) =>
        packed(n, 16, (i) => Math.round(9000 * Math.sin(i / 9)) + Math.floor(8 * next())),
    ],
    "runs of 8 bits": [1 / 8, (n, next) => packed(n, 8, () => next() < 0.5 ? 0 : 255)],
  };
  const cases = fc.tuple(
    fc.constantFrom(...Object.keys(flat)),
    between(4, 20000),
    fc.constantFrom(1, 3, 8, 12, 16),
    between(1, 6),
  );
  return property(120, cases, ([name, pairs, sampleBits, blocks]) => {
    const [rate, make] = flat[name];
    const bytes = make(2 * pairs * blocks, uniform(`${name} ${pairs}`));
    assert.equal(firstRefused(bytes, 16 * pairs, rate, sampleBits, blocks > 1), undefined);
  });
});

Deno.test("a block that is half an earlier one passes at the half that is new", () => {
  const halves = Array.from({ length: 200 }, (_, i) => shake(`half ${Math.ceil(i / 2)}`, 8192));
  assert.equal(firstRefused(joinBytes(halves), 16384, 0.5), undefined);
  assert.equal(firstRefused(joinBytes(halves), 16384, 0.7).number, 2);
});

Deno.test("the codes keep Kraft's inequality", () => {
  const sumOverStrings = (bits, lengthOf) => {
    let sum = 0;
    for (let x = 0; x < 2 ** bits; x++) sum += 2 ** -lengthOf(x);
    return sum;
  };
  const digits = (x, count, width) =>
    Int32Array.from({ length: count }, (_, i) => x >> i * width & 2 ** width - 1);
  const counted = (x) =>
    digits(x, 7, 2).reduce((counts, digit) => (counts[digit]++, counts), new Int32Array(4));
  const sums = [
    sumOverStrings(14, (x) => learnedBits(counted(x), 0, 4)),
    sumOverStrings(12, (x) => valueBits(digits(x, 12, 1), 12, 1)),
    sumOverStrings(8, (x) => chainBits(Uint8Array.of(x), 1)),
  ];
  // The lower bound shows that no code passes by being needlessly long.
  for (const sum of sums) assert(sum <= 1 && sum > 2 ** -9, `${sums}`);
  // Past the table, the lengths still match the product of the probabilities.
  let exact = 2;
  for (let t = 0; t < 5000; t++) exact -= Math.log2((t + 1 / 64) / (t + 2 / 64));
  assert(Math.abs(learnedBits(Int32Array.of(5000, 0), 0, 2) - exact) < 1e-6);
});

Deno.test("ones are counted by position at any length and period", () =>
  property(
    100,
    fc.tuple(between(1, 200000), between(1, 128), fc.boolean()),
    ([bits, period, full]) => {
      const bytes = shake("ones", 2 * bits).map((byte) => full ? 255 : byte);
      const due = Array(period).fill(0);
      for (let i = 0; i < 2 * bits; i++) due[i % period] += bitAt(bytes, i);
      const workspace = new Workspace();
      const code = new OnesCode(workspace, period);
      for (const from of [0, bits]) {
        copyBits(workspace.span.fill(0), 0, bytes, from, bits);
        code.add(bits);
      }
      assert.deepEqual([...code.ones], due);
    },
  ));

Deno.test("the bound on a binomial is above it, and close", () => {
  for (const n of [1, 2, 3, 10, 1000]) {
    for (let c = 0, exact = 0; c <= n; exact += Math.log2((n - c) / ++c)) {
      assert(logBinomial(n, c) >= exact - 1e-9 && logBinomial(n, c) < exact + 0.25, `${n} ${c}`);
    }
  }
});

Deno.test("a refusal names what it saw, gives no figure to claim, and points to estimate", () => {
  const text = shake("text", 80000).map((byte) => 48 + (byte & 1));
  const { message } = asOneBlock(text, 0.5);
  assert.match(
    message,
    /claim of 40,000 bits: by bit position it has 0% 0% 100% 100% 0% 0% 0% .*trevisan estimate$/,
  );
  assert.doesNotMatch(message, /at most|claim less/);
});
