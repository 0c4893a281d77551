/** All that a source is held against as it passes by: its seed, its claim, the health tests and the monitor. */
import type { Chunk } from "../base/bits.ts";
import type { HealthCutoffs } from "../base/types/health.ts";
import type { AnyPlan, MonitorSpec } from "../base/types/plan.ts";
import type { NativeTwins } from "./check/workspace.ts";
import { ClaimCheck, type Share } from "./claim_check.ts";
import { HealthTests } from "./health.ts";
import { Monitor } from "./monitor.ts";
import { PaddingCheck } from "./padding.ts";
import { SeedSearch } from "./seed_search.ts";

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

/** The checks of one run. Each method throws at the first that fails. */
export class SourceCheck {
  readonly #claim?: ClaimCheck;
  readonly #health?: HealthTests;
  readonly #monitor?: Monitor;
  #padding?: PaddingCheck;
  readonly #search?: SeedSearch;
  readonly #isStream: boolean;
  #blocks = 0;

  constructor(
    plan: AnyPlan,
    seed: Uint8Array | undefined,
    checking: Checking,
    isStream: boolean,
    share?: Share,
    native?: NativeTwins,
  ) {
    const { sampleBits, check, health, monitor, lowFirst, mayBePadded } = checking;
    this.#monitor = monitor && new Monitor(monitor, sampleBits, lowFirst);
    this.#padding = check && mayBePadded ? new PaddingCheck(sampleBits) : undefined;
    this.#claim = check ? new ClaimCheck(plan, sampleBits, isStream, share, native) : undefined;
    this.#health = health && new HealthTests(sampleBits, health);
    this.#search = check && seed ? new SeedSearch(seed, plan, isStream) : undefined;
    this.#isStream = isStream;
  }

  /** Takes more of the block at hand. */
  add(chunk: Chunk): void {
    this.#padding?.add(chunk);
    this.#search?.add(chunk);
    this.#health?.add(chunk);
    this.#monitor?.add(chunk);
    this.#claim?.add(chunk);
  }

  /** Ends a block, all of which was added. */
  endBlock(): void {
    this.#search?.endBlock();
    this.#padding?.judge();
    this.#padding = undefined;
    if (!this.#isStream) this.#monitor?.end();
    this.#claim?.endBlock(this.#isStream ? `block ${++this.#blocks}` : "the input");
  }

  /** The bits from the start of a stream whose output the monitor does not hold back. */
  get passedBits(): number {
    return this.#monitor?.passedBits ?? Infinity;
  }

  /** Ends a stream. A monitor that holds output back judges the windows that it has begun. */
  endStream(): void {
    if (this.passedBits < Infinity) this.#monitor!.end();
  }

  /** Forgets all that it has seen, and ends it. */
  clear(): void {
    this.#search?.clear();
    this.#padding?.clear();
    this.#claim?.clear();
    this.#health?.clear();
    this.#monitor?.clear();
  }
}
