import assert from "node:assert/strict";
import * as fc from "fast-check";
import { bitAt, bytesFor, copyBits, joinBytes } from "../../lib/base/bits.ts";
import { BlockCutter } from "../../lib/base/block_cutter.ts";
import { EntropyError } from "../../lib/base/errors.ts";
import { logBinomial, OnesCode } from "../../lib/guards/check/ones.ts";
import { SpanCodes } from "../../lib/guards/check/span_codes.ts";
import { Tape } from "../../lib/guards/check/tape.ts";
import { Workspace } from "../../lib/guards/check/workspace.ts";
import { ClaimCheck } from "../../lib/guards/claim_check.ts";
import { between, flagsTest, property, shake, SLOW } from "../support.ts";
import { BROKEN, packed, PERIODIC, uniform } from "./sources.ts";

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
  flagsTest(`${name}: refused as one block, and at once in a stream that was sound so far`, () => {
    for (const size of [2040, 120_000]) {
      assert(asOneBlock(make(size, uniform(name)), rate, sampleBits), `${size}`);
    }
    const stream = joinBytes([shake(name, 30 * 8 * 2040), make(4 * 2040, uniform(name))]);
    assert.equal(firstRefused(stream, 8 * 2040, rate, sampleBits)?.number, 31);
  });
}

flagsTest("a replay of anything in the last 8 MiB ends a stream, at any offset", () => {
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

flagsTest("a block that repeats an earlier one is refused at once, however short or sparse", () => {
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

flagsTest("a buffer that is replayed within one block is refused, biased or not", () => {
  const next = uniform("buffer");
  const repeated = (bytes) => joinBytes([bytes, bytes, bytes, bytes]);
  assert(asOneBlock(repeated(shake("buffer", 8 * 50_001)), 0.27));
  assert(asOneBlock(repeated(packed(50_001, 1, () => next() < 0.1)), 0.17));
});

flagsTest("true claims pass at the edge", () => {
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
    "records": [3 / 4, (n, next) => packed(n, 8, (i) => i % 4 ? Math.floor(256 * next()) : i >> 9)],
    "runs of 8 bits": [1 / 8, (n, next) => packed(n, 8, () => next() < 0.5 ? 0 : 255)],
  };
  const cases = fc.tuple(
    fc.constantFrom(...Object.keys(flat)),
    between(2, 10000).map((fours) => 2 * fours),
    fc.constantFrom(1, 3, 8, 12, 16),
    between(1, 6),
  );
  return property(120, cases, ([name, pairs, sampleBits, blocks]) => {
    const [rate, make] = flat[name];
    const bytes = make(2 * pairs * blocks, uniform(`${name} ${pairs}`));
    assert.equal(firstRefused(bytes, 16 * pairs, rate, sampleBits, blocks > 1), undefined);
  });
});

flagsTest("a block that is half an earlier one passes at the half that is new", () => {
  const halves = Array.from({ length: 200 }, (_, i) => shake(`half ${Math.ceil(i / 2)}`, 8192));
  assert.equal(firstRefused(joinBytes(halves), 16384, 0.5), undefined);
  assert.equal(firstRefused(joinBytes(halves), 16384, 0.7).number, 2);
});

flagsTest("the codes keep Kraft's inequality, whatever came before", () => {
  const workspace = new Workspace();
  const tape = new Tape(workspace);
  const codes = new SpanCodes(workspace, tape, 2 ** 18, 2);
  const view = (width) => ({ width, swapped: false });
  // The last number is what the code pays to name its lag and weights, which here are fixed.
  const cases = [
    [{ kind: "placed", view: view(2), lag: 1 }, 16],
    [{ kind: "placed", view: view(3), lag: 40 }, 16],
    [{ kind: "stepped", view: view(2), lag: 1 }, 16],
    [{ kind: "stepped", view: view(2), lag: 3 }, 16],
    [{ kind: "stepped", view: view(4), lag: 100 }, 16],
    [{ kind: "echoed", view: view(8), lag: 5 }, 16],
    [{ kind: "chained", view: view(8), lag: 1 }, 0],
    [{ kind: "predicted", view: view(2), lag: 1 }, 16],
  ];
  workspace.span.set(shake("the past", 8000).map((byte) => byte & 0x11));
  tape.load(7992);
  workspace.span.fill(0);
  tape.load(12);
  const past = workspace.bytes.slice(tape.at, tape.at + 2 ** 16);
  for (const [code, named] of cases) {
    let sum = 0;
    for (let x = 0; x < 2 ** 12; x++) {
      workspace.bytes.set(past, tape.at);
      workspace.span.set([x >> 4, x << 4]);
      tape.end = tape.start;
      tape.load(12);
      sum += 2 ** (named - codes.length(code));
    }
    // The lower bound shows that no code passes by being needlessly long.
    assert(sum <= 1 && sum > 2 ** (code.kind === "predicted" ? -40 : -16), `${code.kind} ${sum}`);
  }
  // Past the table, the lengths still match the product of the probabilities.
  let exact = 2;
  for (let t = 0; t < 5000; t++) exact -= Math.log2((t + 1 / 64) / (t + 2 / 64));
  assert(
    Math.abs(workspace.kernels.valueBits(workspace.allocate(20000), 5000, 1, 1) - exact) < 1e-6,
  );
});

for (const [name, [sampleBits, rate, periods, make]] of Object.entries(PERIODIC)) {
  flagsTest(`${name}: refused at any length and period, and in a stream within 512 KiB`, () => {
    for (const period of periods) {
      const bytes = make(2 ** 20, uniform(name), period);
      for (const size of [100_000, 2 ** 20]) {
        assert(asOneBlock(bytes.subarray(0, size), rate, sampleBits), `${period} ${size}`);
      }
      for (const [n, sound] of [[2 ** 14, 0], [2 ** 14, 600_000], [2 ** 14 + 4, 411_111 * 6]]) {
        const stream = joinBytes([shake(name, 8 * sound), bytes]);
        const end = firstRefused(stream, n, rate, sampleBits)?.number * n / 8;
        assert(end > sound && end <= sound + 2 ** 19, `${period} ${n} ${sound} ${end}`);
      }
    }
  });
}

flagsTest(
  "an exact loop of any length ends a stream, wherever it begins and however it is cut",
  SLOW,
  () => {
    const loop = shake("loop", 8 * (21 * 2 ** 20 + 3));
    const twice = joinBytes([loop, loop.subarray(0, 2 ** 21)]);
    for (const n of [2 ** 14, 1024, 2 ** 22]) {
      const { number, message } = firstRefused(twice, n, 0.5);
      assert(Math.abs(number * n - 8 * loop.length) <= 2 * n + 8192, `${n} ${number}`);
      assert.match(message, /repeats bits that came before/);
    }
    const late = joinBytes([shake("lead", 8 * 5_000_001), loop, loop, loop]);
    assert(firstRefused(late, 2 ** 14, 0.5).number > 2 ** 20 * 25 / 2048);
  },
);

flagsTest("ones are counted by position at any length and period", () =>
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

flagsTest("the bound on a binomial is above it, and close", () => {
  for (const n of [1, 2, 3, 10, 1000]) {
    for (let c = 0, exact = 0; c <= n; exact += Math.log2((n - c) / ++c)) {
      assert(logBinomial(n, c) >= exact - 1e-9 && logBinomial(n, c) < exact + 0.25, `${n} ${c}`);
    }
  }
});

flagsTest("a refusal names what it saw, gives no figure to claim, and points to estimate", () => {
  const text = shake("text", 80000).map((byte) => 48 + (byte & 1));
  const { message } = asOneBlock(text, 0.5);
  assert.match(
    message,
    /claim of 40,000 bits: by bit position it has 0% 0% 100% 100% 0% 0% 0% .*trevisan estimate\.$/,
  );
  assert.doesNotMatch(message, /at most|claim less/);
});

Deno.test("the guess for steps between bytes is their collision entropy", () => {
  const bytes = shake("steps", 8 * 9000).map((byte) => byte % 37 * 5);
  const workspace = Workspace.borrow();
  const tape = new Tape(workspace);
  const codes = new SpanCodes(workspace, tape, 8 * bytes.length, 8);
  workspace.fillSpan(0, bytes, 0, 8 * bytes.length);
  tape.load(8 * bytes.length);
  for (const [lag, count] of [[1, 200], [15, 1003], [4000, 5000]]) {
    for (const kind of ["stepped", "echoed"]) {
      const counts = new Array(256).fill(0);
      for (let i = bytes.length - count; i < bytes.length; i++) {
        counts[kind === "echoed" ? bytes[i] ^ bytes[i - lag] : bytes[i] - bytes[i - lag] & 255]++;
      }
      const agreeing = counts.reduce((sum, each) => sum + each * (each - 1), 0);
      const due = Math.min(1, Math.log2(count * (count - 1) / agreeing) / 8);
      const code = { kind, view: { width: 8 }, lag: kind === "echoed" ? 8 * lag : lag };
      assert(Math.abs(codes.guess(code, count) - due) < 1e-12, `${kind} ${lag}`);
    }
  }
  workspace.giveBack();
});
