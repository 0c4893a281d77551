/** Whether a seed or a source refutes what is claimed of it. */
import type { Chunk } from "../base/bits.ts";
import { TrevisanError } from "../base/errors.ts";
import { type AnyPlan, type Check, weakSeedRate } from "../base/types/plan.ts";
import { commas, counted } from "../base/words.ts";
import { describeCutoffs } from "../guards/health.ts";
import { describeMonitor } from "../guards/monitor.ts";
import { checkSeed } from "../guards/seed_check.ts";
import { type Checking, SourceCheck } from "../guards/source_check.ts";
import { warning } from "./check.ts";

/** The message of a refusal by `test`, if there is one. */
function refusalOf(test: () => void): string | undefined {
  try {
    test();
  } catch (error) {
    if (!(error instanceof TrevisanError)) throw error;
    return error.message;
  }
}

/** A refusal fails, unless the run is known to have done without the check: then it was no part of the run. */
function verdict(
  name: string,
  refusal: string | undefined,
  finding: string,
  wasWaived: boolean,
): Check {
  if (!wasWaived) return { name, ok: !refusal, detail: refusal ?? finding };
  const detail = `the report says that the run did not check it; ${
    refusal ? `THE OUTPUT IS NOT SECRET, since ${refusal}` : finding
  }`;
  return warning(name, detail);
}

/** The check of a seed that was read in some form. */
export function verifySeed(
  seed: Uint8Array,
  form: string,
  plan: AnyPlan,
  check: boolean,
  wasWaived: boolean,
): Check {
  const rate = weakSeedRate(plan);
  const refusal = refusalOf(() => checkSeed(seed, plan, check));
  if (rate === undefined) {
    const finding =
      `read as ${form}; it shows no obvious bias${check ? " or repeats" : ""}, though that ` +
      "does not prove that it is uniform";
    // The ones are counted in every run, so only a repeat can have been waived.
    const isWaived = wasWaived && !!refusal && !refusalOf(() => checkSeed(seed, plan, false));
    return verdict("seed", refusal, finding, isWaived);
  }
  if (!check) {
    return warning("seed", `read as ${form}; not checked against its claim`);
  }
  const finding =
    `read as ${form}, with a claim of ${rate} per bit. The data does not refute the claim, which does not prove it. ` +
    "No test can show that the seed is independent of the source";
  return verdict("seed", refusal, finding, wasWaived);
}

/** The checks of a source, as it passes by on its way to be recomputed. A failure ends none of the other work. */
export class SourceVerdict {
  readonly #plan: AnyPlan;
  readonly #checking: Checking;
  readonly #isStream: boolean;
  /** That of the claim, the health tests and the monitor. */
  readonly #checks: { check: SourceCheck; refusal?: string }[];
  #blocks = 0;

  constructor(plan: AnyPlan, seed: Uint8Array | undefined, checking: Checking, isStream: boolean) {
    this.#plan = plan;
    this.#checking = checking;
    this.#isStream = isStream;
    this.#checks = [
      { health: undefined, monitor: undefined },
      { check: false, monitor: undefined },
      { check: false, health: undefined },
    ]
      .map((each) => ({ check: new SourceCheck(plan, seed, { ...checking, ...each }, isStream) }));
  }

  /** Takes more of a block. */
  add(chunk: Chunk): void {
    for (const each of this.#checks) each.refusal ??= refusalOf(() => each.check.add(chunk));
  }

  endBlock(): void {
    this.#blocks++;
    for (const each of this.#checks) each.refusal ??= refusalOf(() => each.check.endBlock());
  }

  clear(): void {
    for (const { check } of this.#checks) check.clear();
  }

  /** The verdicts on a source that was read in some form. */
  *results(form: string, wasWaived: boolean): Generator<Check> {
    const { check, health, monitor } = this.#checking;
    for (const each of this.#isStream ? this.#checks : []) {
      each.refusal ??= refusalOf(() => each.check.endStream());
    }
    const [ofClaim, ofHealth, ofMonitor] = this.#checks.map(({ refusal }) => refusal);
    const each = this.#isStream ? ` for each of ${counted(this.#blocks, "block")}` : "";
    const finding =
      `read as ${form}, with a claim of ${commas(this.#plan.minEntropy)} bits${each}. ` +
      "The data does not refute the claim, which does not prove it";
    if (!check) {
      yield warning("input", `read as ${form}; not checked against its claim`);
    } else if (ofClaim || this.#blocks) yield verdict("input", ofClaim, finding, wasWaived);
    if (monitor) {
      yield verdict("monitor", ofMonitor, `no window fails: ${describeMonitor(monitor)}`, false);
    }
    if (health) {
      yield verdict(
        "health",
        ofHealth,
        `no sample fails the tests, with ${describeCutoffs(health)}`,
        false,
      );
    }
  }
}
