/** What the paper's own formulas give, to set beside ours: r = 2e or r = 1, and d = t^2 a block. */
import { lastWhere } from "../../base/search.ts";
import type { PlanRequest } from "../../base/types/plan.ts";
import { PAPER_OVERLAP_RATIO, paperBlockCount } from "../designs/blocks.ts";
import { type Bound, ceilLog2, conditionsHold, designBudget } from "../extractors/bound.ts";
import { logBitError } from "../extractors/error.ts";
import { luBound, luGrid } from "../extractors/lu.ts";
import { paperFieldBits, rshBound } from "../extractors/rsh.ts";
import { xorBound } from "../extractors/xor.ts";
import { outputLength } from "./make_plan.ts";

/** The paper leaves the bias of an index out. With this many bits there is none to speak of. */
const UNBIASED = 256;
const MOST_SAMPLES = 2 ** 30;

/** t for an output that costs `spent` bits of entropy, or infinity. */
function subSeedBits(request: PlanRequest, m: number, spent: number): number {
  const { inputBits: n } = request;
  const logEpsilon = logBitError(request, m);
  const serves = (bound: Bound): boolean => spent <= designBudget(request.minEntropy, bound);
  const fewest = (boundAt: (samples: number) => Bound): number => {
    const samples = lastWhere(0, MOST_SAMPLES, (samples) => !serves(boundAt(samples))) + 1;
    return samples <= MOST_SAMPLES && conditionsHold(boundAt(samples)) ? samples : Infinity;
  };
  switch (request.extractor) {
    case "rsh": {
      const bound = rshBound(paperFieldBits(n, logEpsilon), n, logEpsilon);
      return serves(bound) ? bound.seedBits : Infinity;
    }
    case "xor":
      return ceilLog2(n) *
        fewest((samples) => xorBound({ kind: "xor", samples, indexBits: UNBIASED }, n, logEpsilon));
    case "lu": {
      const { side, startBits } = luGrid(n);
      return Math.min(...Array.from({ length: 80 }, (_, i) => {
        const spec = { kind: "lu", side, startBits: UNBIASED, stride: i + 1 } as const;
        const L = fewest((samples) => luBound({ ...spec, samples }, logEpsilon));
        return startBits + 3 * spec.stride * (L - 1) + L;
      }));
    }
    default:
      // The paper has no such extractor.
      return Infinity;
  }
}

/** The paper's figures for the request's extractor on its `basic` or `block` design, if it has any. */
export function paperFigures(
  request: PlanRequest,
  design: "basic" | "block",
): { outputBits: number; seedBits: number; blocks: number } | undefined {
  const r = design === "basic" ? PAPER_OVERLAP_RATIO : 1;
  const setSize = (m: number): number => subSeedBits(request, m, r * m);
  const outputBits = request.extractor === "rsh" && request.outputBits === undefined
    ? 8 * lastWhere(0, request.minEntropy / 8, (bytes) => setSize(8 * bytes) < Infinity)
    : outputLength(request);
  const t = outputBits > 0 ? setSize(outputBits) : Infinity;
  if (t === Infinity) return undefined;
  const blocks = design === "block" && outputBits > t ? paperBlockCount(outputBits, t) : 1;
  return { outputBits, seedBits: blocks * t * t, blocks };
}

/** The paper's c and l for Lu's walk at one ν. It takes the w that solves w log w = (1-ν+w) log(1-ν+w). */
export function paperWalk(nu: number, logEpsilon: number): { stride: number; samples: number } {
  const STEPS = 2 ** 40;
  const f = (x: number): number => x * Math.log2(x);
  const w = lastWhere(1, Math.floor(nu * STEPS), (i) => f(i / STEPS) > f(1 - nu + i / STEPS)) /
    STEPS;
  return {
    stride: Math.ceil(Math.log2(w) / (2 * Math.log2(5 * Math.SQRT2 / 8))),
    samples: Math.ceil(8 * (logEpsilon - Math.log2(2 + Math.SQRT2)) / Math.log2(1 - nu + w)),
  };
}
