import assert from "node:assert/strict";
import * as fc from "fast-check";
import { irreducibleModulus } from "../../lib/construction/fields/modulus.ts";
import { methodFor } from "../../lib/engine/cost.ts";
import { kernelForField } from "../../lib/engine/field/costs.ts";
import { fieldOn } from "../../lib/engine/field/field_on.ts";
import { NativeField } from "../../lib/engine/field/native_field.ts";
import { SlicedField } from "../../lib/engine/field/sliced_field.ts";
import {
  checksumOf,
  givesKnownAnswers,
  hashChecksumOf,
  KNOWN_ANSWER,
  KNOWN_HASHES,
  nativeHashChecksum,
} from "../../lib/engine/known_answer.ts";
import { Autocorrelation } from "../../lib/guards/check/autocorrelation.ts";
import { Gauge } from "../../lib/guards/check/gauge.ts";
import { Tape } from "../../lib/guards/check/tape.ts";
import { Workspace } from "../../lib/guards/check/workspace.ts";
import { routinesOf, routinesOn } from "../../lib/native/load.ts";
import { PARAMETERS } from "../../lib/native/routines.ts";
import { extract, makePlan, makeSeed } from "../../mod.ts";
import { between, KERNELS, onEveryKernel, plainBits, property } from "../support.ts";
import { normal, packed, uniform } from "./sources.ts";

Deno.test("every kernel gives the known answer that loading checks", () => {
  assert.equal(checksumOf((machine, modulus) => new SlicedField(machine, modulus)), KNOWN_ANSWER);
  for (const kernel of KERNELS) {
    assert.equal(checksumOf((machine, modulus) => fieldOn(machine, modulus, kernel)), KNOWN_ANSWER);
  }
});

Deno.test("the known hashes that loading checks are those of the plain implementation", () => {
  const plain = (plan, seed, blocks) => {
    const size = Math.ceil(plan.inputBits / 8);
    const outputs = Array.from(
      { length: blocks.length / size },
      (_, i) =>
        plainBits(plan, { source: blocks.subarray(i * size, (i + 1) * size), seed }).match(
          /.{1,8}/g,
        ),
    );
    return Uint8Array.from(outputs.flat(), (bits) => parseInt(bits.padEnd(8, "0"), 2));
  };
  assert.equal(hashChecksumOf(plain), KNOWN_HASHES);
  for (const variant of KERNELS.slice(1)) {
    assert.equal(nativeHashChecksum(routinesOf(variant)), KNOWN_HASHES);
  }
});

const succeeds = (name) =>
  new Deno.Command("sh", { args: ["-c", `${name} --version`] }).outputSync().success;
const mayLackNative = Deno.build.os === "windows" ||
  !Deno.env.get("CI") && ![Deno.env.get("CC") ?? "cc", "gcc", "clang"].some(succeeds);
const needsNative = { ignore: KERNELS.length < 2 };

// Without a compiler this is counted as ignored, which shows that only WebAssembly was tested.
Deno.test("the tests have a native kernel to compare with WebAssembly", {
  ignore: mayLackNative && KERNELS.length < 2,
}, () => {
  assert(KERNELS.length > 1, "Build it with deno task native.");
  assert.throws(() => onEveryKernel((kernel) => kernel === "wasm"), /differs/);
});

Deno.test("the test at loading notices any routine that does nothing", needsNative, () => {
  const real = routinesOf(KERNELS[1]);
  assert(givesKnownAnswers(real));
  const resultless = ["clear_stack", "prefer_large_pages"];
  for (const name of Object.keys(PARAMETERS).filter((each) => !resultless.includes(each))) {
    // The next routine would crash on the places that `cut` had not written, so it only miscounts.
    const miscount = (memory, out, ...rest) => (real.cut(memory, out, ...rest), memory[out]++);
    assert(!givesKnownAnswers({ ...real, [name]: name === "cut" ? miscount : () => {} }), name);
  }
});

Deno.test(
  "the known answer notices a fault in each way in which the C multiplies",
  needsNative,
  () => {
    const real = routinesOf(KERNELS[1]);
    const paths = new Set();
    const answerWithout = (broken) =>
      checksumOf((machine, modulus) => {
        assert.equal(kernelForField(modulus, "pmull"), "pmull");
        const words = Math.ceil(modulus[0] / 64);
        const delays = words > 1 && words <= 4 && modulus[1] + 64 * words - modulus[0] < 64;
        const kind = [words, modulus.length, modulus[1] > 63, delays, modulus[0] % 64 === 1];
        function products(...args) {
          const path = [...kind, args[7] > 64].join();
          paths.add(path);
          if (path !== broken) real.products(...args);
        }
        return new NativeField(machine, modulus, { ...real, products });
      });
    assert.equal(answerWithout(), KNOWN_ANSWER);
    // One word has two kinds of modulus. Two to seven have four kinds, with short and long factors,
    // and two to four have two more.
    assert.equal(paths.size, 2 + (6 * 4 + 6) * 2);
    for (const path of paths) assert.notEqual(answerWithout(path), KNOWN_ANSWER, path);
  },
);

Deno.test("the native kernel serves every field that the planner can pick", () => {
  for (let l = 2; l <= 4096; l++) {
    assert.equal(kernelForField(irreducibleModulus(l), "pmull"), "pmull");
  }
  assert.equal(kernelForField([20, 17, 0], "pmull"), "wasm");
});

Deno.test("the native kernel's trees take no more memory than WebAssembly's", () => {
  for (const power of [20, 23, 24, 26]) {
    const plan = makePlan({ inputBits: 2 ** power, minEntropy: 2 ** (power - 1), error: 2 ** -32 });
    const [wasm, native] = ["wasm", "pmull"].map((kernel) =>
      methodFor(plan, { from: 0, to: plan.outputBits, kernel })
    );
    assert(native.shape && native.bytes <= wasm.bytes);
  }
});

Deno.test("an unknown kernel is refused", async () => {
  const plan = makePlan({ inputBits: 800, minEntropy: 800, extractor: "toeplitz" });
  const source = makeSeed(plan);
  await assert.rejects(
    extract(plan, source, makeSeed(plan), { kernel: "gpu" }),
    /auto, native or wasm/,
  );
});

Deno.test("the check's gauge reads the same on every kernel", () =>
  property(
    200,
    fc.tuple(
      between(2, 16),
      fc.oneof(between(1, 1400), between(1, 16_384)),
      between(0, 7),
      fc.boolean(),
      between(0, 16),
      between(-500, 70_000),
    ),
    ([width, most, offset, swapped, spread, centre]) => {
      const eights = Math.min(most, Math.floor(2 ** 15 / width));
      const bits = 8 * eights * width;
      const next = uniform(`${bits} ${spread}`);
      const bytes = packed(bits / 8 + 1, width, () => centre + 2 ** spread * normal(next));
      const scale = {
        view: { width, swapped: swapped && width === 16 },
        centre,
        shift: spread % Math.max(1, width - 7),
      };
      onEveryKernel((kernel) => {
        const workspace = Workspace.borrow(routinesOn(kernel));
        const tape = new Tape(workspace);
        tape.skipTo(offset * width);
        workspace.fillSpan(0, bytes, 0, bits);
        tape.load(bits);
        const gauge = new Gauge(workspace, tape, 8 * eights);
        const readings = [gauge.read(bits, scale), gauge.reference(bits, scale.view)];
        workspace.giveBack();
        return readings;
      });
    },
  ));

Deno.test("the check finds a noisy echo at its lag, and the same distances, on every kernel", () =>
  property(
    200,
    fc.tuple(between(8, 2048), between(0, 2047), between(1, 16), between(0, 7)),
    ([most, below, runs, spare]) => {
      const lag = most - below % most;
      const bits = 4000 + spare;
      const next = uniform(`${most} ${lag}`);
      const echoed = [];
      const bytes = packed(501, 1, () => {
        const isEcho = echoed.length >= lag && next() < 0.9;
        echoed.push(isEcho ? echoed.at(-lag) : Number(next() < 0.5));
        return echoed.at(-1);
      });
      onEveryKernel((kernel) => {
        const workspace = Workspace.borrow(routinesOn(kernel));
        const tape = new Tape(workspace);
        workspace.fillSpan(0, bytes, 0, bits);
        tape.load(bits);
        const found = tape.closestLag(runs, most);
        const sums = [
          ...new Autocorrelation(workspace).distances(
            workspace.span.byteOffset,
            500 - 20 * runs,
            32,
          ),
        ];
        workspace.giveBack();
        assert.ok(found > 0 && (found % lag === 0 || lag < 64));
        return [found, sums];
      });
    },
  ));

Deno.test("the check cuts the same pieces, and takes the same fingerprints, on every kernel", () =>
  property(
    200,
    fc.tuple(between(4100, 40_000), between(0, 4095), fc.constantFrom(0, 0.001, 0.05, 0.5, 1)),
    ([bits, open, ones]) => {
      const next = uniform(`${bits} ${open}`);
      const bytes = packed(Math.ceil(bits / 8), 1, () => Number(next() < ones));
      const key = packed(4096, 8, () => 256 * next());
      onEveryKernel((kernel) => {
        const workspace = Workspace.borrow(routinesOn(kernel));
        const { native, kernels } = workspace;
        const tape = new Tape(workspace);
        for (const _ of [1, 2]) {
          workspace.fillSpan(0, bytes, 0, bits);
          tape.load(bits);
        }
        const [ends, prints, keyAt] = [
          workspace.words(100),
          workspace.words(400),
          workspace.allocate(4096),
        ];
        workspace.bytes.set(key, keyAt);
        const from = tape.start - open;
        const count = tape.cut(ends.byteOffset, from, 512, 4096);
        const job = [prints.byteOffset, keyAt, tape.at, from, ends.byteOffset, count];
        if (native) native.fingerprint(workspace.bytes, ...job);
        else kernels.fingerprint(...job);
        const found = [count, [...ends], [...prints]];
        workspace.giveBack();
        assert.ok(count >= Math.floor((bits + open - 1) / 4096));
        return found;
      });
    },
  ));
