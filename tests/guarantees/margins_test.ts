// A true claim is refused with probability below 2^-64 only if every code pays for every choice that it makes.
import assert from "node:assert/strict";
import { CodeSearch } from "../../lib/guards/check/code_search.ts";
import { logBinomial, OnesCode } from "../../lib/guards/check/ones.ts";
import { Replays } from "../../lib/guards/check/replays.ts";
import { SpanCodes } from "../../lib/guards/check/span_codes.ts";
import { Tape } from "../../lib/guards/check/tape.ts";
import { Workspace } from "../../lib/guards/check/workspace.ts";
import { MOST_FINGERPRINTED } from "../../lib/guards/check/block_codes.ts";
import { ClaimCheck } from "../../lib/guards/claim_check.ts";
import { healthCutoffs } from "../../lib/guards/health.ts";
import { checkSeed } from "../../lib/guards/seed_check.ts";
import { SeedSearch } from "../../lib/guards/seed_search.ts";
import { SourceCheck } from "../../lib/guards/source_check.ts";
import { EntropyError } from "../../mod.ts";
import { shake } from "../support.ts";

/** The margin, two bits to choose one of four codes, and one bit for fingerprints that collide. */
const SLACK = 64 + 2 + 1;

/** Whether the last of some blocks refutes a claim. */
function refutes(minEntropy, blocks, inputBits, sampleBits = 8) {
  const check = new ClaimCheck({ inputBits, minEntropy }, sampleBits, blocks.length > 1);
  try {
    for (const bytes of blocks) {
      check.add({ bytes, bits: inputBits });
      check.endBlock("it");
    }
    return false;
  } catch (error) {
    assert(error instanceof EntropyError, error);
    return true;
  } finally {
    check.clear();
  }
}

function assertEdge(length, ...rest) {
  assert.deepEqual([
    refutes(length + SLACK - 0.01, ...rest),
    refutes(length + SLACK + 0.01, ...rest),
  ], [false, true]);
}

/** Runs `body` with a method replaced. */
function withMethod(Class, name, method, body) {
  const real = Class.prototype[name];
  Class.prototype[name] = method;
  try {
    body();
  } finally {
    Class.prototype[name] = real;
  }
}

Deno.test("counts of ones refute a claim only 67 bits below it", () => {
  // Naming the count of ones among 1,023 bits takes 10 bits, and only one string has none.
  withMethod(
    CodeSearch,
    "shortest",
    () => ({ bits: 1023, finding: "" }),
    () => assertEdge(10, [new Uint8Array(128)], 1023, 1),
  );
});

Deno.test("each span pays 6 bits for the choice of its code", () => {
  withMethod(CodeSearch, "shortest", () => ({ bits: 1000, finding: "" }), () => {
    assertEdge(1000 + 6, [shake("one span", 4096)], 4096);
    assertEdge(3 * (1000 + 6), [shake("three spans", 2 ** 19 + 4096)], 2 ** 19 + 4096);
  });
});

Deno.test("a run of copies pays for its start, its length and its origin", () => {
  const blocks = ["first", "second"].map((name) => shake(name, 4096));
  for (const way of ["anywhere", "inStep"]) {
    let calls = 0;
    const copies = () =>
      calls++ % 2 ? { bits: 3000, runs: 2, bitsBefore: 0 } : { bits: 0, runs: 0, bitsBefore: 0 };
    // A flag, then two places in the block and one in the run of two blocks.
    withMethod(
      Replays,
      way,
      copies,
      () => assertEdge(1 + 4096 - 3000 + 2 * (1 + 12 + 12 + 13), blocks, 4096),
    );
  }
});

Deno.test("a span's code pays for its lag, its weights, and the bits that are no whole sample", () => {
  const workspace = new Workspace();
  const tape = new Tape(workspace);
  const codes = new SpanCodes(workspace, tape, 4096, 8);
  workspace.span.set(shake("span", 4096));
  tape.load(4093);
  workspace.kernels.valueBits = workspace.kernels.chainBits = () => 1000;
  const lengthOf = (kind, width, lag) =>
    codes.length({ kind, view: { width, swapped: false }, lag }) - 1000;
  // There are 2^16 lags. A weight has 28 bits, the mean has the width of a sample and one more, and the sign one.
  assert.deepEqual(
    [
      lengthOf("chained", 8, 0),
      lengthOf("placed", 8, 1),
      lengthOf("stepped", 16, 3),
      lengthOf("predicted", 16, 5),
    ],
    [5, 5 + 16, 13 + 16, 13 + 16 + 5 * 28 + 16 + 2],
  );
});

Deno.test("a seed is refused as not uniform only 64 bits below its length", () => {
  for (let seedBits = 64; seedBits < 128; seedBits++) {
    const lengths = Array.from(
      { length: 8 },
      (_, position) => Math.ceil((seedBits - position) / 8),
    );
    const code = lengths.reduce((sum, length) => sum + Math.log2(length + 1), 0);
    const check = () => checkSeed(new Uint8Array(16), { seedBits }, false);
    if (code < seedBits - 64) assert.throws(check, EntropyError);
    else check();
  }
  // All of a long seed counts.
  const half = shake("half", 2 ** 20).fill(0, 2 ** 16);
  assert.throws(() => checkSeed(half, { seedBits: 2 ** 20 }), EntropyError);
  assert.throws(() => checkSeed(half, { seedBits: 2 ** 20, seedRate: 0.51 }), EntropyError);
  checkSeed(half, { seedBits: 2 ** 20, seedRate: 0.49 });
});

Deno.test("a seed is refused as a copy of the source from 64 equal bits on, however the source arrives", () => {
  const bytes = shake("copy", 1024);
  function checkIndependent(source, seed) {
    const plan = { inputBits: 8 * source.length, seedBits: 8 * 64, extractor: { kind: "rsh" } };
    // The search further on is left out, by giving it a seed that is too weak for it.
    new SeedSearch(seed, { ...plan, seedRate: 0.01 }, false).add({
      bytes: source,
      bits: plan.inputBits,
    });
  }
  checkIndependent(bytes.subarray(0, 7), bytes);
  assert.throws(() => checkIndependent(bytes.subarray(0, 8), bytes), /independent/);
  for (const at of [0, 63]) checkIndependent(bytes.with(at, ~bytes[at]), bytes);
  const check = new SourceCheck(
    { inputBits: 1024, seedBits: 1024, minEntropy: 9, extractor: {} },
    bytes,
    {
      sampleBits: 8,
      check: true,
    },
    false,
  );
  check.add({ bytes: bytes.subarray(0, 10), bits: 80 });
  assert.throws(() => check.add({ bytes: bytes.subarray(10, 100), bits: 720 }), /independent/);
  check.clear();
});

Deno.test("a block's codes owe nothing to the block before, or to how its bits arrive", () => {
  withMethod(CodeSearch, "shortest", () => ({ bits: 1023, finding: "" }), () => {
    assertEdge(10, [shake("before", 1024), new Uint8Array(128)], 1023, 1);
  });
  const bytes = shake("in pieces", 2 ** 19 + 4096);
  for (const size of [2 ** 15 + 1000, 20000]) {
    const spans = [];
    withMethod(Tape, "load", (bits) => void spans.push(bits), () => {
      withMethod(CodeSearch, "shortest", () => ({ bits: 1, finding: "" }), () => {
        const check = new ClaimCheck({ inputBits: 8 * bytes.length, minEntropy: 9999 }, 8);
        for (let at = 0, added = 0; at < bytes.length; at += size) {
          const piece = bytes.subarray(at, at + size);
          check.add({ bytes: piece, bits: 8 * piece.length });
          added += 8 * piece.length;
          assert.equal(spans.length, added === 8 * bytes.length ? 3 : Math.floor(added / 2 ** 18));
        }
        check.clear();
      });
    });
    assert.deepEqual(spans, [2 ** 18, 2 ** 18, 4096]);
  }
});

Deno.test("copies within one block, and a loop over blocks, refute a claim at their edge", () => {
  const blocks = ["first", "second"].map((name) => shake(name, 4096));
  withMethod(Replays, "anywhere", () => ({ bits: 3000, runs: 1, bitsBefore: 0 }), () => {
    assertEdge(1 + 4096 - 3000 + 1 + 12 + 12 + 12, blocks.slice(1), 4096);
  });
  for (const length of [2 * 4096, 2 * 4096 - 1]) {
    let calls = 0;
    withMethod(
      Replays,
      "anywhere",
      function () {
        Object.defineProperty(this, "longestLoop", {
          value: calls++ % 2 * length,
          configurable: true,
        });
        return { bits: 0, runs: 0, bitsBefore: 0 };
      },
      () =>
        length % 2
          ? assert(!refutes(999, blocks, 4096))
          : assertEdge(1 + 1 + 12 + 12 + 13, blocks, 4096),
    );
  }
});

Deno.test("a claim of full entropy survives long blocks, and fingerprints stay within their share", () => {
  const bits = 70 * 2 ** 18;
  withMethod(CodeSearch, "shortest", () => ({ bits: 2 ** 18, finding: "" }), () => {
    assert(!refutes(bits, ["long", "longer"].map((name) => shake(name, bits)), bits));
  });
  // There is at most one comparison for every 64 bits, and each errs with probability 2^-96.
  assert(Math.log2(MOST_FINGERPRINTED / 64) - 96 <= -65);
});

Deno.test("the test of a seed counts each of its bits once, and no others", () => {
  const seedBits = 2 ** 18 + 101;
  const seed = shake("counted", seedBits + 800);
  const due = new Array(8).fill(0);
  for (let at = 0; at < seedBits; at++) due[at % 8] += seed[at >> 3] >> 7 - at % 8 & 1;
  let counted;
  withMethod(OnesCode, "isBelow", function () {
    counted = [...this.ones];
  }, () => checkSeed(seed, { seedBits }));
  assert.deepEqual(counted, due);
});

Deno.test("the checks of a source give back their memory cleared, and forget their fingerprints", () => {
  const calls = [];
  withMethod(Workspace, "giveBack", () => calls.push("memory"), () => {
    withMethod(Replays, "clear", () => calls.push("fingerprints"), () => {
      const checking = { sampleBits: 8, check: true, health: healthCutoffs(8, 4, -30) };
      new SourceCheck({ inputBits: 1024, minEntropy: 512 }, undefined, checking, true).clear();
    });
  });
  assert.deepEqual(calls.sort(), ["fingerprints", "memory", "memory"]);
});

Deno.test("a noisy copy of the block before pays for the number and the places of its differences", () => {
  const first = shake("dump", 4095);
  first[511] &= 254;
  // One bit in each of the first 400 bytes differs, and the first block is too long to be refuted.
  const second = first.map((byte, i) => i < 400 ? byte ^ 1 << i % 8 : byte);
  withMethod(CodeSearch, "shortest", () => ({ bits: 4095, finding: "" }), () => {
    assertEdge(6 + 12 + logBinomial(4095, 400), [first, second], 4095);
  });
});
