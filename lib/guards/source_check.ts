/**
 * All that a source is held against as it passes by: its seed, its claim, the health tests and the
 * monitor.
 */
import type { Chunk } from "../base/bits.ts";
import type { HealthCutoffs } from "../base/types/health.ts";
import type { AnyPlan, MonitorSpec } from "../base/types/plan.ts";
import type { NativeTwins } from "./check/workspace.ts";
import { ClaimCheck, claimLead, longestClaimLead, type Share } from "./claim_check.ts";
import { healthReach, HealthTests } from "./health.ts";
import { holdsBack, Monitor, monitorReach } from "./monitor.ts";
import { PaddingCheck } from "./padding.ts";
import { seedReach, SeedSearch } from "./seed_search.ts";
import { chunksOf, type Stretch } from "./stretch.ts";

/** Which of them apply. */
export interface Checking {
  readonly sampleBits: number;
  /** Whether to hold it against its claim and its seed. */
  readonly check: boolean;
  readonly health?: HealthCutoffs;
  readonly monitor?: MonitorSpec;
  /** Set if the lowest bit of each sample comes first. */
  readonly lowFirst?: boolean;
  /** Set if its bytes are taken for packed samples, although nobody said that they are. */
  readonly mayBePadded?: boolean;
}

/** For bits that are computed again, and whose source is checked elsewhere. */
export const UNCHECKED: Checking = { sampleBits: 8, check: false };

/**
 * How many whole blocks before a block of a stream its checks look back on. Blocks are counted from
 * 0. Without a block, it gives the most for any.
 */
export function leadOf(plan: AnyPlan, checking: Checking, block = Infinity): number {
  const { check, health, monitor, sampleBits } = checking;
  const { inputBits } = plan;
  const bits = Math.max(
    check ? seedReach(plan) : 0,
    health ? healthReach(health, sampleBits) : 0,
    monitor ? monitorReach(sampleBits) : 0,
  );
  const ofClaim = !check
    ? 0
    : block < Infinity
    ? claimLead(block, inputBits)
    : longestClaimLead(inputBits);
  return Math.min(block, Math.max(ofClaim, Math.ceil(bits / inputBits)));
}

/** The checks of one run. Each method throws at the first that fails. */
export class SourceCheck {
  readonly #claim?: ClaimCheck;
  readonly #health?: HealthTests;
  readonly #monitor?: Monitor;
  #padding?: PaddingCheck;
  readonly #search?: SeedSearch;
  readonly #isStream: boolean;
  readonly #holdsBack: boolean;
  readonly #blockBits: number;
  #blocks = 0;

  constructor(
    plan: AnyPlan,
    seed: Uint8Array | undefined,
    checking: Checking,
    isStream: boolean,
    native?: NativeTwins,
    share?: Share,
  ) {
    const { sampleBits, check, health, monitor, lowFirst, mayBePadded } = checking;
    this.#monitor = monitor && new Monitor(monitor, sampleBits, lowFirst);
    this.#padding = check && mayBePadded ? new PaddingCheck(sampleBits) : undefined;
    this.#claim = check ? new ClaimCheck(plan, sampleBits, isStream, native, share) : undefined;
    this.#health = health && new HealthTests(sampleBits, health);
    this.#search = check && seed ? new SeedSearch(seed, plan, isStream) : undefined;
    this.#isStream = isStream;
    this.#holdsBack = holdsBack(monitor);
    this.#blockBits = plan.inputBits;
  }

  /**
   * Brings new checks to a block of a stream, as if they had seen all before. `held` must have the
   * blocks that `leadOf` asks for.
   */
  resume(block: number, held: Stretch): void {
    if (block === 0) return;
    const position = block * this.#blockBits;
    this.#blocks = block;
    this.#padding = undefined;
    this.#claim?.resume(block, held);
    for (const guard of [this.#search, this.#health, this.#monitor]) {
      if (!guard) continue;
      for (const chunk of chunksOf(held, guard.skipTowards(position), position, this.#blockBits)) {
        guard.add(chunk);
        if (guard instanceof SeedSearch) guard.endBlock();
      }
    }
  }

  /** Takes more of the block at hand. */
  add(chunk: Chunk): void {
    // This one throws nothing yet, and brings the bits into the cache for the others.
    this.#claim?.add(chunk);
    this.#padding?.add(chunk);
    this.#search?.add(chunk);
    this.#health?.add(chunk);
    this.#monitor?.add(chunk);
  }

  #endOthers(): void {
    this.#blocks++;
    this.#search?.endBlock();
    this.#padding?.judge();
    this.#padding = undefined;
    if (!this.#isStream) this.#monitor?.end();
  }

  /** Ends a block, all of which was added. */
  endBlock(): void {
    this.#endOthers();
    this.#claim?.endBlock(this.#isStream ? `block ${this.#blocks}` : "the input");
  }

  /**
   * The same for checks that skim. It does not throw for the claim, but tells if that is in doubt.
   */
  endSkimmedBlock(): boolean {
    this.#endOthers();
    return this.#claim?.settle() !== undefined;
  }

  /** Ends a stream. A monitor that holds output back judges the windows that it has begun. */
  endStream(): void {
    if (this.#holdsBack) this.#monitor!.end();
  }

  /** Forgets all that it has seen, and ends it. */
  clear(): void {
    this.#search?.clear();
    this.#padding?.clear();
    // In this order, each gets the same workspace next time, and the runtime keeps its fast code.
    this.#health?.clear();
    this.#claim?.clear();
    this.#monitor?.clear();
  }
}
