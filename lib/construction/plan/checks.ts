/** Whether a plan is consistent and sound, worked out from its integers alone. */
import {
  MAX_BLOCKS,
  MAX_FIELD_BITS,
  MAX_INDEX_BITS,
  MAX_PLANNED_BITS,
  MAX_SAMPLE_BITS,
  MAX_SEED_BITS,
  MAX_SET_SIZE,
} from "../../base/types/limits.ts";
import {
  type AnyPlan,
  bitsPerSet,
  type Check,
  hasTable,
  isUniversalKind,
  LAYOUTS,
  type Plan,
  setCountOf,
  type UniversalPlan,
} from "../../base/types/plan.ts";
import { commas } from "../../base/words.ts";
import { conventionOf, tools } from "../compat/conventions.ts";
import { designWithBlocks } from "../designs/blocks.ts";
import { seedLength } from "../designs/sets.ts";
import { type Bound, designBudget, ROUNDING } from "../extractors/bound.ts";
import { logBitError } from "../extractors/error.ts";
import { luBound, luGrid } from "../extractors/lu.ts";
import { rshBound } from "../extractors/rsh.ts";
import { wideBound } from "../extractors/wide.ts";
import { xorBound } from "../extractors/xor.ts";
import { twoIsPrimitive } from "../fields/circulant_prime.ts";
import { razField } from "../fields/trinomials.ts";
import { universalEntropy, universalSeedBits } from "../hashes/universal.ts";
import { entropyOf } from "./claim.ts";
import { monitorFault, NEEDS_UNIFORM_SEED } from "./options.ts";

/** The bound of a plan's one-bit extractor. */
export function boundOf(plan: Plan): Bound {
  const { extractor, inputBits } = plan;
  const logEpsilon = logBitError(plan, plan.outputBits);
  switch (extractor.kind) {
    case "rsh": {
      const lost = conventionOf(plan).shortfall?.(extractor, plan.design);
      return rshBound(extractor.fieldBits, inputBits, logEpsilon, lost);
    }
    case "wide":
      return wideBound(
        extractor.width,
        extractor.fieldBits,
        inputBits,
        setCountOf(plan),
        plan.log2Error,
      );
    case "xor":
      return xorBound(extractor, inputBits, logEpsilon);
    case "lu":
      return luBound(extractor, logEpsilon);
    case "module":
      return {
        seedBits: extractor.seedBits,
        requiredEntropy: extractor.requiredEntropy,
        conditions: [],
      };
  }
}

const DIGEST = /^[\da-f]{64}$/;

/** What is wrong with each field, or false. A later one may rely on the earlier ones. */
type Faults = Generator<string | false>;

function range(name: string, value: number, least: number, most: number): string | false {
  return !(Number.isInteger(value) && value >= least && value <= most) &&
    `${name} is ${value}, but must be a whole number from ${commas(least)} to ${commas(most)}`;
}

function equal(name: string, value: unknown, due: unknown): string | false {
  return String(value) !== String(due) &&
    `${name} is ${value}, but the other fields make it ${due}`;
}

function* faults(plan: AnyPlan): Faults {
  const { inputBits: n, minEntropy: k, outputBits: m, extractor: { kind } } = plan;
  yield range("inputBits", n, 1, MAX_PLANNED_BITS);
  yield range("outputBits", m, 1, MAX_PLANNED_BITS);
  yield !(k >= 0 && k <= n) && `minEntropy is ${k}, but must be from 0 to inputBits`;
  yield !(Number.isFinite(plan.log2Error) && logBitError(plan, m) < 0) &&
    `log2Error is ${plan.log2Error}, which does not put the error per bit between 0 and 1`;
  yield* sampleFaults(plan);
  yield isUniversalKind(kind) === !!plan.design &&
    `${kind} ${plan.design ? "has no" : "needs a"} design`;
  yield* plan.design ? trevisanFaults(plan) : universalFaults(plan);
}

function* sampleFaults(plan: AnyPlan): Faults {
  const { version, inputBits, minEntropy, sampleBits, sampleEntropy: H, monitor } = plan;
  if ((sampleBits ?? H ?? monitor) === undefined) return;
  yield version < 3 && "sampleBits, sampleEntropy and monitor need a plan of version 3";
  yield version < 4 && monitor?.residual !== undefined &&
    "a monitor with a residual needs a plan of version 4";
  yield (sampleBits ?? H) !== undefined && range("sampleBits", sampleBits!, 1, MAX_SAMPLE_BITS);
  yield monitor !== undefined && monitorFault(monitor, sampleBits);
  if (H === undefined) return;
  yield !(H >= 0 && H <= sampleBits!) && `sampleEntropy is ${H}, but must be from 0 to sampleBits`;
  const most = entropyOf({ sampleBits, sampleEntropy: H }, inputBits);
  yield minEntropy > most + ROUNDING &&
    `minEntropy is ${minEntropy}, but the samples are claimed to hold only ${most}`;
}

function* universalFaults(plan: UniversalPlan): Faults {
  const { inputBits: n, outputBits: m, seedRate: R = 1 } = plan;
  yield equal("profile", plan.profile, "native");
  yield range("outputBits", m, 1, n - 1);
  const { kind, layout } = plan.extractor;
  yield kind === "dodis" && !twoIsPrimitive(n) &&
    "dodis needs inputBits to be a prime of which 2 is a primitive root";
  yield layout !== undefined &&
    !(kind === "toeplitz" && plan.version >= 2 && LAYOUTS.includes(layout)) &&
    `a layout must be one of ${LAYOUTS.join(", ")}, in a plan of version 2 or later for toeplitz`;
  if (kind === "raz") {
    yield plan.version < 2 && "raz needs a plan of version 2 or later";
    yield equal("extractor.degree", plan.extractor.degree, razField(n).degree);
    yield equal("extractor.middleTerm", plan.extractor.middleTerm, razField(n).middleTerm);
  }
  yield !(R > 0 && R <= 1) && `seedRate is ${R}, but must be above 0 and at most 1`;
  yield equal("seedBits", plan.seedBits, universalSeedBits(plan.extractor.kind, n, m));
}

function universalChecks(plan: UniversalPlan): Check[] {
  const { minEntropy: k, seedRate } = plan;
  const { kind } = plan.extractor;
  const needed = neededEntropy(plan);
  const formula = kind === "raz"
    ? "k >= g + log p + 2h + 2 (1 + (1 - R) d + g) / p, for an even p with (2R - 1) L >= 1 + g + l + p h"
    : `k >= m + ${seedRate ? "(1 - R) d + " : ""}2 log(1/Δ) - ${kind === "dodis" ? 1 : 2}`;
  return [{
    name: "integers",
    ok: true,
    detail: "the plan's sizes and seed length agree with each other",
  }, {
    name: "entropy",
    ok: k + ROUNDING >= needed,
    detail: `the proof needs ${formula}; ${
      needed === Infinity
        ? "there is no such p, because the seed is too weak for this output"
        : `the claim is ${commas(k)} bits and ${commas(needed)} are needed, a margin of ${
          commas(k - needed)
        } bits`
    }`,
  }];
}

function* trevisanFaults(plan: Plan & { seedRate?: number }): Faults {
  const { inputBits: n, extractor, design, seedRate = 1 } = plan;
  yield seedRate !== 1 && NEEDS_UNIFORM_SEED;
  if (plan.profile !== "native") {
    yield equal("extractor.kind", extractor.kind, "rsh");
    yield equal("design.kind", design.kind, tools[plan.profile].design);
    yield equal("design.field", design.field, tools[plan.profile].field);
  }
  if (extractor.kind === "rsh" || extractor.kind === "wide") {
    yield range("extractor.fieldBits", extractor.fieldBits, 2, MAX_FIELD_BITS);
    const modulus = conventionOf(plan).modulus(extractor.fieldBits);
    yield equal("extractor.modulus", extractor.modulus, modulus);
  } else if (extractor.kind === "module") {
    yield plan.version < 4 && "a module needs a plan of version 4";
    yield !(extractor.requiredEntropy >= 0) && "extractor.requiredEntropy must be 0 or more";
    yield !DIGEST.test(extractor.sha256) && "extractor.sha256 must be 64 hex digits";
  } else {
    yield range("extractor.samples", extractor.samples, 1, MAX_SET_SIZE);
  }
  if (extractor.kind === "wide") {
    yield range("extractor.width", extractor.width, 1, extractor.fieldBits);
  }
  if (extractor.kind === "xor") {
    yield range("extractor.indexBits", extractor.indexBits, 1, MAX_INDEX_BITS);
    yield 2 ** extractor.indexBits < n &&
      "extractor.indexBits is too small to reach every input bit";
  }
  if (extractor.kind === "lu") {
    yield range("extractor.stride", extractor.stride, 1, MAX_SET_SIZE);
    yield equal("extractor.side", extractor.side, luGrid(n).side);
    yield equal("extractor.startBits", extractor.startBits, luGrid(n).startBits);
  }
  yield range("design.setSize", design.setSize, 1, MAX_SET_SIZE);
  yield equal("design.setSize", design.setSize, boundOf(plan).seedBits);
  yield* hasTable(plan) ? tableFaults(plan) : builtInFaults(plan);
}

/** The overlap of a table is not taken on trust: every run counts it again. */
function* tableFaults(plan: Plan): Faults {
  const { sets, setSize, overlap, sha256 } = plan.design;
  yield plan.version < 4 && "a table needs a plan of version 4";
  yield equal("design.sets", sets, setCountOf(plan));
  yield !(overlap >= sets! - 1) && `design.overlap is ${overlap}, which no ${sets} sets can have`;
  yield !DIGEST.test(sha256!) && "design.sha256 must be 64 hex digits";
  yield range("seedBits", plan.seedBits, setSize, MAX_SEED_BITS);
}

function* builtInFaults(plan: Plan): Faults {
  const { outputBits: m, extractor, design } = plan;
  const mostBlocks = design.kind === "basic" ? 1 : MAX_BLOCKS;
  yield range("the number of design.blocks", design.blocks.length, 1, mostBlocks);
  for (const size of design.blocks) yield range("a block's size", size, 1, m);
  const sets = design.blocks.reduce((sum, size) => sum + size);
  yield extractor.kind === "wide"
    ? equal("the sum of design.blocks", sets, setCountOf(plan))
    : equal("outputBits", m, sets);
  const due = designWithBlocks(design, design.blocks);
  yield equal("design.order", design.order, due.order);
  yield equal("design.overlap", design.overlap, due.overlap);
  yield equal("seedBits", plan.seedBits, seedLength(design, conventionOf(plan)));
}

/** The least min-entropy for which the proof covers a plan. */
export function neededEntropy(plan: AnyPlan): number {
  const { inputBits: n, outputBits: m } = plan;
  if (!plan.design) {
    return universalEntropy(plan.extractor.kind, n, m, plan.log2Error, plan.seedRate);
  }
  return boundOf(plan).requiredEntropy + bitsPerSet(plan) * paidOverlap(plan);
}

/** The overlap as the proof counts it. */
function paidOverlap({ extractor, design: { overlap }, outputBits }: Plan): number {
  return extractor.kind === "wide" ? overlap : Math.max(outputBits, overlap);
}

/** The checks of a plan. The inequalities follow only if its integers agree with each other. */
export function planChecks(plan: AnyPlan): Check[] {
  for (const fault of faults(plan)) {
    if (fault) return [{ name: "integers", ok: false, detail: fault }];
  }
  if (!plan.design) return universalChecks(plan);
  const bound = boundOf(plan);
  const k = plan.minEntropy;
  const k1 = bound.requiredEntropy;
  const isWide = plan.extractor.kind === "wide";
  const W = paidOverlap(plan);
  const spent = W * bitsPerSet(plan);
  const short = (value: number): number => Number(value.toPrecision(5));
  return [
    {
      name: "integers",
      ok: true,
      detail: "the plan's sizes, fields, overlap and seed length agree with each other",
    },
    ...bound.conditions.map(({ formula, value, limit }) => ({
      name: "condition",
      ok: value <= limit,
      detail:
        `the proof needs ${formula}; the two sides are ${short(value)} and ${short(limit)}, a ` +
        `margin of ${short(limit - value)}`,
    })),
    {
      name: "entropy",
      ok: W <= designBudget(k, bound),
      detail:
        `the proof needs k >= k1 + ${isWide ? "b overlap" : "max(m, overlap)"}; the claim is ` +
        `${commas(k)} bits and ${commas(k1)} + ${commas(spent)} are needed, a margin of ` +
        `${commas(k - k1 - spent)} bits`,
    },
  ];
}
