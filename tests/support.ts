/** Seeded data and vectors for the tests. */
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import * as fc from "fast-check";
import { unpackBits } from "../lib/base/bits.ts";
import { withSpelling } from "../lib/base/options/spelling.ts";
import { finish } from "../lib/base/steps.ts";
import { bitsPerSet, setCountOf } from "../lib/base/types/plan.ts";
import { conventionOf } from "../lib/construction/compat/conventions.ts";
import { layOutDesign } from "../lib/construction/designs/blocks.ts";
import { seedLength } from "../lib/construction/designs/sets.ts";
import { setBits } from "../lib/construction/plain/extract_plain.ts";
import { partsOf } from "../lib/construction/plain/parts.ts";
import { boundOf } from "../lib/construction/plan/checks.ts";
import { chooseKernel } from "../lib/engine/choose_kernel.ts";
import { Engine } from "../lib/engine/engine.ts";
import { makeJob } from "../lib/engine/job.ts";
import { usableKernels } from "../lib/native/load.ts";

/** WebAssembly, and each variant of the native kernel that was built and can run here. */
export const KERNELS = usableKernels();
// The native kernel stays loaded for good. Deno 2.7 would call that a leak if it happened inside a test.
chooseKernel();

/** What `compute` gives, which must be the same on every kernel. kernel_test.ts tells if there is only one. */
export function onEveryKernel(compute) {
  const [first, ...others] = KERNELS.map(compute);
  others.forEach((other, i) => assert.deepEqual(other, first, `${KERNELS[i + 1]} differs`));
  return first;
}
/** At least `bits` bits of SHAKE-256 of a text, which is how the vectors define their inputs. */
export function shake(text, bits) {
  return new Uint8Array(
    createHash("shake256", { outputLength: Math.ceil(bits / 8) }).update(text).digest(),
  );
}

export const inputsOf = (name, plan) => ({
  source: shake(`${name} source`, plan.inputBits),
  seed: shake(`${name} seed`, plan.seedBits),
});

export const fixturePath = (name) => `${import.meta.dirname}/fixtures/${name}`;
export const fixture = (name) => JSON.parse(Deno.readTextFileSync(fixturePath(name)));
export const bitText = (bytes, count = 8 * bytes.length) => unpackBits(bytes, count).join("");

/** The options of a test that takes long. It runs in CI, and with `deno task test:all`. */
export const SLOW = { ignore: !Deno.env.get("ALL_TESTS") };

/** Checks a property on the same cases every time. Without the slow tests, it takes the first quarter of them. */
export function property(numRuns, arbitrary, check) {
  return fc.assert(fc.asyncProperty(arbitrary, async (value) => void await check(value)), {
    seed: 1212_0520,
    numRuns: SLOW.ignore ? Math.ceil(numRuns / 4) : numRuns,
    endOnFailure: true,
  });
}

/** Uniform, where fast-check's own integers crowd at the ends. */
export const between = (min, max) => fc.noBias(fc.integer({ min, max }));

export { finish };

/** A plan whose integers agree but which need not be sound, to reach sizes that no sound one has. */
export function toyPlan({ n, m, extractor, kind = "tight", field = "gfp", profile = "native" }) {
  const plan = {
    profile: "native",
    inputBits: n,
    minEntropy: n,
    outputBits: m,
    log2Error: -1,
    extractor,
  };
  const design = layOutDesign(
    { kind, field, setSize: boundOf(plan).seedBits },
    setCountOf(plan),
    setCountOf(plan),
  );
  return {
    ...plan,
    profile,
    design,
    seedBits: seedLength(design, conventionOf({ profile, extractor })),
  };
}

export function engineBits(plan, { source, seed }, from = 0, to = plan.outputBits) {
  const bitsOn = (kernel) =>
    bitText(finish(new Engine(makeJob(plan, seed)).run({ source, from, to, kernel })), to - from);
  return !plan.design || "fieldBits" in plan.extractor ? onEveryKernel(bitsOn) : bitsOn("wasm");
}

export function plainBits(plan, { source, seed }, from = 0, to = plan.outputBits) {
  const parts = plan.design ? partsOf(plan) : plan;
  const b = bitsPerSet(plan);
  const first = Math.floor(from / b);
  return Array.from(
    { length: Math.ceil(to / b) - first },
    (_, i) => setBits(parts, source, seed, first + i).join(""),
  )
    .join("").slice(from - first * b, to - first * b);
}

/** Copies of some bytes, a piece at a time. */
export async function* chunked(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.slice(at, at + size);
}

/** A test in which messages name options as flags, as the saved cases and their advice do. */
export function flagsTest(name, ...rest) {
  const body = rest.pop();
  Deno.test(name, rest[0] ?? {}, () => withSpelling("flags", body));
}
