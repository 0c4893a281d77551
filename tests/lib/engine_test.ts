import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { tools } from "../../lib/construction/compat/conventions.ts";
import { fieldOrder } from "../../lib/construction/designs/order.ts";
import { Engine } from "../../lib/engine/engine.ts";
import { hash } from "../../lib/engine/polynomial_hashing/hash.ts";
import { makeJob } from "../../lib/engine/job.ts";
import { Machine } from "../../lib/engine/machine.ts";
import { Matrix } from "../../lib/engine/matrix.ts";
import { batchOutputs } from "../../lib/engine/sampling/bucketed.ts";
import { MOST_DIRECT_BITS } from "../../lib/engine/sampling/direct.ts";
import { subSeedsOf } from "../../lib/engine/sub_seeds.ts";
import { ceilLog2 } from "../../lib/construction/extractors/bound.ts";
import { luGrid } from "../../lib/construction/extractors/lu.ts";
import { rshSpec } from "../../lib/construction/extractors/rsh.ts";
import { joinBytes } from "../../lib/base/bits.ts";
import {
  between,
  bitText,
  engineBits,
  finish,
  inputsOf,
  KERNELS,
  onEveryKernel,
  plainBits,
  property,
  shake,
  SLOW,
  toyPlan,
} from "../support.ts";

function assertAgree(plan, name = "case", from = 0, to = plan.outputBits) {
  const inputs = inputsOf(name, plan);
  assert.equal(
    engineBits(plan, inputs, from, to),
    plainBits(plan, inputs, from, to),
    JSON.stringify(plan),
  );
}

const extractors = {
  rsh: () => between(7, 140).map(rshSpec),
  wide: () =>
    fc.tuple(
      fc.oneof(between(1, 12), fc.constantFrom(31, 32, 33, 63, 64, 65, 127, 128, 129)),
      between(0, 40),
    )
      .map(([width, more]) => ({ ...rshSpec(Math.max(7, width + more)), kind: "wide", width })),
  xor: (n) =>
    fc.record({
      kind: fc.constant("xor"),
      samples: between(2, 9),
      indexBits: between(ceilLog2(n), 64),
    }),
  lu: (n) =>
    fc.tuple(between(2, 9), between(1, 30))
      .map(([samples, stride]) => ({ kind: "lu", ...luGrid(n), samples, stride })),
};
const lengths = fc.oneof(between(100, 3000), fc.constantFrom(256, 1000, 1024, 2048));
const plans = (extractor, rest) =>
  lengths.chain((n) =>
    fc.record({ n: fc.constant(n), m: between(1, 700), extractor: extractors[extractor](n) })
  )
    .map((sizes) => toyPlan({ ...sizes, ...rest }));
const toolPlans = (profile, kind, field) =>
  fc.record({ n: lengths, m: between(6, 400), l: between(7, 140) }).map(({ n, m, l }) => {
    const extractor = { ...rshSpec(l), modulus: tools[profile].modulus(l) };
    return toyPlan({ n, m, extractor, kind, field, profile });
  });
const TOOLS = [["cryptomite", "block", "gf2x"], ["nist", "basic", "gfp"], [
  "randextract",
  "basic",
  "gfp",
]];

for (const extractor of ["rsh", "wide", "xor", "lu"]) {
  for (const kind of ["tight", "block", "basic"]) {
    for (const field of ["gfp", "gf2x"]) {
      Deno.test(`engine equals plain: ${extractor}, ${kind}, ${field}`, () =>
        property(
          8,
          fc.tuple(plans(extractor, { kind, field }), between(0, 99)),
          ([plan, percent]) => {
            assertAgree(plan);
            assertAgree(plan, "part", Math.floor(plan.outputBits * percent / 100));
          },
        ));
    }
  }
}

for (const tool of TOOLS) {
  Deno.test(`engine equals plain: ${tool[0]}`, () =>
    property(25, toolPlans(...tool), (plan) => assertAgree(plan)));
}

Deno.test("engine equals plain: every small field, and both sides of each word boundary", () => {
  const small = Array.from({ length: 50 }, (_, i) => i + 2);
  for (
    const l of [
      ...small,
      ...[64, 96, 128, 192, 256, 384, 512, 1024].flatMap((b) => [b - 1, b, b + 1]),
    ]
  ) {
    for (const field of ["gfp", "gf2x"]) {
      const q = fieldOrder(field, 2 * l);
      for (const m of [1, q, q + 1]) {
        const plan = toyPlan({ n: 8 * l + 3, m, extractor: rshSpec(l), field });
        assertAgree(plan, "edge", Math.max(0, m - 20));
      }
    }
  }
  assertAgree(toyPlan({ n: 20001, m: 8, extractor: rshSpec(4096) }));
});

Deno.test("engine equals plain: sets of high degree", () => {
  for (const field of ["gfp", "gf2x"]) {
    const plan = toyPlan({ n: 99, m: 2 ** 40, extractor: rshSpec(9), kind: "basic", field });
    assertAgree(plan, "far", 2 ** 40 - 300);
  }
});

function byShape(plan, { source, seed }, shape) {
  const machine = new Machine();
  const subSeeds = subSeedsOf(machine, makeJob(plan, seed));
  const method = { slabBits: shape.slabBits, shape, products: 1 };
  return onEveryKernel((kernel) =>
    bitText(
      finish(
        hash(machine, subSeeds, plan, source, { from: 0, to: plan.outputBits, kernel }, method),
      ),
      plan.outputBits,
    )
  );
}

Deno.test("multipoint evaluation of any shape equals plain", () => {
  const shapes = fc.tuple(between(1, 3), between(1, 10), between(0, 3), between(0, 3)).map(
    ([slabBits, height, more, rebuilt]) => {
      height = Math.min(height, slabBits + 7);
      return {
        slabBits,
        height,
        dimension: height + more,
        rebuilt: Math.min(rebuilt, slabBits, height - 1),
      };
    },
  );
  const sized = fc.record({
    n: between(100, 20000),
    m: between(1, 1200),
    extractor: between(24, 130).map(rshSpec),
  });
  return property(30, fc.tuple(sized.map(toyPlan), shapes), ([plan, shape]) => {
    const inputs = inputsOf("shape", plan);
    const bits = byShape(plan, inputs, shape);
    const from = Math.max(0, plan.outputBits - 40);
    assert.equal(bits.slice(from), plainBits(plan, inputs, from));
    assert.equal(bits, engineBits(plan, inputs));
  });
});

Deno.test("trees that keep neither their low levels nor their inverses equal plain", () => {
  const plan = toyPlan({ n: 40 * 2 ** 11, m: 2 ** 15 + 99, extractor: rshSpec(40) });
  const inputs = inputsOf("lean", plan);
  const bits = byShape(plan, inputs, { slabBits: 8, height: 9, dimension: 11, rebuilt: 6 });
  assert.equal(bits.slice(-120), plainBits(plan, inputs, plan.outputBits - 120));
  assert.equal(bits, engineBits(plan, inputs));
});

Deno.test("wide equals plain over many sets, with ranges that begin and end inside one", () =>
  property(
    20,
    fc.tuple(
      extractors.wide(),
      between(100, 2500),
      between(1, 30),
      fc.constantFrom("gfp", "gf2x"),
      between(0, 999),
    ),
    ([extractor, sets, short, field, place]) => {
      const m = sets * extractor.width - short % extractor.width;
      const plan = toyPlan({ n: 30011, m, extractor, field });
      const inputs = inputsOf("many sets", plan);
      const bits = engineBits(plan, inputs);
      const from = Math.floor((m - 99) * place / 1000);
      assert.equal(engineBits(plan, inputs, from, m - 1), bits.slice(from, -1));
      for (const at of [from, m - 99]) {
        assert.equal(bits.slice(at, at + 99), plainBits(plan, inputs, at, at + 99));
      }
    },
  ));

Deno.test("points inside the FFT's subspace still give the right bits", () => {
  const plan = toyPlan({ n: 2000, m: 600, extractor: rshSpec(8) });
  const inputs = inputsOf("inside", plan);
  assert.equal(
    byShape(plan, inputs, { slabBits: 1, height: 4, dimension: 6 }),
    plainBits(plan, inputs),
  );
});

// The longer source is filed in buckets, which the lopsided seed fills early.
for (const n of [2 ** 23 + 77, MOST_DIRECT_BITS + 77]) {
  Deno.test(`xor and lu across many segments and batches of ${n} bits, with even and lopsided seeds`, () => {
    const specs = [{ kind: "xor", samples: 40, indexBits: 30 }, {
      kind: "lu",
      ...luGrid(n),
      samples: 40,
      stride: 2,
    }];
    const batch = batchOutputs(n, 40);
    const m = 2 * batch + 9000;
    for (const extractor of specs) {
      const plan = toyPlan({ n, m, extractor });
      const { source, seed } = inputsOf("wide", plan);
      const sparse = seed.map((byte, i) => byte & seed[i ^ 1] & seed[i ^ 2]);
      for (const inputs of [{ source, seed }, { source, seed: sparse }]) {
        const bits = engineBits(plan, inputs);
        for (const from of [0, 1900, 3820, 8960, batch - 20, 2 * batch - 20, m - 40]) {
          assert.equal(bits.slice(from, from + 40), plainBits(plan, inputs, from, from + 40));
        }
      }
    }
  });
}

Deno.test("xor and lu read past bit 2^32", () => {
  const n = 2 ** 32 + 2 ** 29;
  const source = new Uint8Array(n / 8);
  const noise = shake("high", 2 ** 24);
  for (let at = 2 ** 29; at < source.length; at += noise.length) source.set(noise, at);
  const specs = [{ kind: "xor", samples: 9, indexBits: 40 }, {
    kind: "lu",
    ...luGrid(n),
    samples: 9,
    stride: 9,
  }];
  for (const extractor of specs) {
    const plan = toyPlan({ n, m: 200, extractor });
    const inputs = { source, seed: shake("high seed", plan.seedBits) };
    assert.match(plainBits(plan, inputs), /1/);
    assert.equal(engineBits(plan, inputs), plainBits(plan, inputs));
  }
});

Deno.test("the matrix gives the bits of the block engine", () => {
  const any = fc.oneof(
    ...["rsh", "wide", "wide", "xor", "lu"].map((kind) => plans(kind, {})),
    ...TOOLS.map((tool) => toolPlans(...tool)),
  );
  return property(40, fc.tuple(any, fc.constantFrom(1, 33, 512)), ([plan, count]) => {
    const { seed } = inputsOf("matrix", plan);
    const size = Math.ceil(plan.outputBits / 8);
    const blocks = Array.from({ length: count }, (_, i) => shake(`block ${i}`, plan.inputBits));
    const machine = new Machine();
    const subSeeds = subSeedsOf(machine, makeJob(plan, seed));
    const matrix = new Matrix(machine, plan, subSeeds);
    const output = new Uint8Array(count * size);
    finish(matrix.build());
    finish(matrix.multiply(joinBytes(blocks), count, output));
    for (const i of [0, count >> 1, count - 1]) {
      assert.equal(
        bitText(output.subarray(i * size), plan.outputBits),
        engineBits(plan, { source: blocks[i], seed }),
      );
    }
  });
});

Deno.test(
  "after a task, finished or stopped, the engine's memory does not depend on the source",
  SLOW,
  () => {
    const specs = [rshSpec(61), { ...rshSpec(61), kind: "wide", width: 3 }, {
      kind: "xor",
      samples: 9,
      indexBits: 16,
    }];
    for (
      const [extractor, kernel] of specs.flatMap((spec) => KERNELS.map((kernel) => [spec, kernel]))
    ) {
      const plan = toyPlan({ n: 2 ** 16, m: 1024, extractor });
      const { seed } = inputsOf("wipe", plan);
      const [one, other] = ["one", "other"].map((name) => {
        const engine = new Engine(makeJob(plan, seed));
        const source = shake(name, plan.inputBits);
        finish(engine.run({ source, from: 0, to: 1024, kernel }));
        const blocks = shake(name, 600 * plan.inputBits);
        finish(engine.run({ blocks, count: 600, output: new Uint8Array(600 * 128), kernel }));

        const steps = engine.run({ source, from: 0, to: 1024, kernel });
        for (let step; (step = steps.next()).value < 0.5;) assert(!step.done);
        steps.return();
        return engine.machine.bytes;
      });
      assert.equal(Buffer.compare(one, other), 0);
    }
  },
);

Deno.test("a machine that runs out of memory says so, and still clears what it held", () => {
  const machine = new Machine();
  let at;
  const steps = machine.scope(function* () {
    at = machine.allocate(64);
    machine.bytes.fill(7, at, at + 64);
    yield 0;
    machine.allocate(2 ** 32);
  });
  assert.throws(() => finish(steps), RangeError);
  assert.deepEqual(machine.bytes.slice(at, at + 64), new Uint8Array(64));
});
