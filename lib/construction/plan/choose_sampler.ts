/** The choice of integers for `xor` and `lu`: the sound one with the shortest seed. */
import { lastWhere } from "../../base/search.ts";
import { MAX_INDEX_BITS, MAX_SEED_BITS, MAX_SET_SIZE } from "../../base/types/limits.ts";
import type { Choice, LuSpec, PlanRequest, XorSpec } from "../../base/types/plan.ts";
import { layOutDesign, paperBlockCount } from "../designs/blocks.ts";
import { fieldOrder } from "../designs/order.ts";
import { overlapInBlock } from "../designs/overlap.ts";
import {
  type Bound,
  ceilLog2,
  conditionsHold,
  designBudget,
  logBias,
} from "../extractors/bound.ts";
import { logBitError } from "../extractors/error.ts";
import { luBound, luGrid } from "../extractors/lu.ts";
import { xorBound } from "../extractors/xor.ts";

/** Past this stride (50/64)^c is too small to change ν in a double. */
const LONGEST_STRIDE = 200;

/** The extractors that differ in their number of samples alone. */
interface Family {
  at(samples: number): { extractor: XorSpec | LuSpec; bound: Bound };
  /** The sub-seed bits that a sample takes. */
  readonly sampleBits: number;
  /** What a sample's bias adds to k1. Without it, k1 only falls as the samples grow. */
  readonly drift: number;
}

function* families(request: PlanRequest, logEpsilon: number): Generator<Family> {
  const n = request.inputBits;
  if (request.extractor === "xor") {
    for (let indexBits = Math.max(1, ceilLog2(n)); indexBits <= MAX_INDEX_BITS; indexBits++) {
      const at: Family["at"] = (samples) => {
        const extractor: XorSpec = { kind: "xor", samples, indexBits };
        return { extractor, bound: xorBound(extractor, n, logEpsilon) };
      };
      yield { at, sampleBits: indexBits, drift: 6 * logBias(n, indexBits) };
    }
    return;
  }
  const { side, startBits } = luGrid(n);
  for (let stride = 1; stride <= LONGEST_STRIDE; stride++) {
    const at: Family["at"] = (samples) => {
      const extractor: LuSpec = { kind: "lu", side, startBits, samples, stride };
      return { extractor, bound: luBound(extractor, logEpsilon) };
    };
    yield { at, sampleBits: 3 * stride + 1, drift: 0 };
  }
}

/** The families that might serve, each with the fewest samples that might, most promising first. */
function startingPoints(request: PlanRequest, m: number): (Family & { fewest: number })[] {
  return [...families(request, logBitError(request, m))].map((family) => {
    const tooFew = (samples: number): boolean =>
      designBudget(request.minEntropy + family.drift * samples, family.at(samples).bound) < m;
    return { ...family, fewest: lastWhere(0, MAX_SET_SIZE / family.sampleBits + 1, tooFew) + 1 };
  }).sort((a, b) => a.fewest * a.sampleBits - b.fewest * b.sampleBits);
}

/** The longest seed that is not absurd: one that can be made, or is no longer than the source. */
export function longestSeed(request: PlanRequest): number {
  return Math.max(MAX_SEED_BITS, request.inputBits);
}

/**
 * The next number of samples, from `samples` on, at which one block might fit. The overlap grows with t
 * and falls with q, so whole runs can be ruled out by their ends.
 */
function nextForOneBlock(request: PlanRequest, m: number, family: Family, samples: number): number {
  for (let leap = 16; leap >= 16;) {
    const t = family.at(samples).bound.seedBits;
    const last = family.at(samples + leap).bound;
    if (t > MAX_SET_SIZE) break;
    const least = overlapInBlock(m - 1, t, fieldOrder(request.field, last.seedBits));
    const hopeless = least > designBudget(request.minEntropy + family.drift * leap, last);
    if (hopeless) samples += leap + 1;
    leap = hopeless ? 2 * leap : leap / 4;
  }
  return samples;
}

/** The sound choices with a seed of `limit` bits at most, each better than the one before. */
function* improvements(request: PlanRequest, m: number, limit: number): Generator<Choice> {
  const { design: kind, field } = request;
  let best = [limit, Infinity, Infinity];
  for (const family of startingPoints(request, m)) {
    for (let samples = family.fewest;; samples++) {
      if (kind === "basic") samples = nextForOneBlock(request, m, family, samples);
      const { extractor, bound } = family.at(samples);
      const t = bound.seedBits;
      if (t > MAX_SET_SIZE) break;
      const q = fieldOrder(field, t);
      const fewestBlocks = kind === "block" && m > q ? paperBlockCount(m, q) : 1;
      // A larger t can save blocks of the paper's design, but never two thirds of its seed.
      if (t * q * Math.max(1, fewestBlocks / 3) > best[0]) break;
      const budget = designBudget(request.minEntropy, bound);
      if (t * q * fewestBlocks > best[0] || m > budget || !conditionsHold(bound)) continue;
      const design = layOutDesign({ kind, field, setSize: t }, m, budget);
      const rank = [design.blocks.length * t * q, t, samples];
      const order = rank[0] - best[0] || rank[1] - best[1] || rank[2] - best[2];
      if (design.overlap > budget || order >= 0) continue;
      best = rank;
      yield { outputBits: m, extractor, design };
    }
  }
}

/** The sound choice with the shortest seed; on a tie the shortest t, then the fewest samples. */
export function chooseSampler(request: PlanRequest, m: number): Choice | undefined {
  return [...improvements(request, m, Infinity)].at(-1);
}

/** The largest multiple of 8 that is sound with a seed that is not absurd, or 0. */
export function largestSamplerOutput(request: PlanRequest): number {
  const works = (bytes: number): boolean =>
    !improvements(request, 8 * bytes, longestSeed(request)).next().done;
  return 8 * lastWhere(0, request.minEntropy / 8, works);
}
