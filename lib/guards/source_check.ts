/** All that a source is held against as it passes by: its seed, its claim, the health tests and the monitor. */
import { bytesFor, type Chunk } from "../base/bits.ts";
import type { HealthCutoffs } from "../base/types/health.ts";
import { COMPARED_BYTES } from "../base/types/limits.ts";
import type { AnyPlan, MonitorSpec } from "../base/types/plan.ts";
import type { NativeTwins } from "./check/workspace.ts";
import { ClaimCheck, type Share } from "./claim_check.ts";
import { HealthTests } from "./health.ts";
import { Monitor } from "./monitor.ts";
import { PaddingCheck } from "./padding.ts";
import { checkIndependent, seedStarts } from "./seed_check.ts";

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
  readonly #seedStarts: Uint8Array[];
  readonly #isStream: boolean;
  readonly #start: Uint8Array;
  #seen = 0;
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
    this.#seedStarts = check && seed ? seedStarts(seed, plan) : [];
    this.#isStream = isStream;
    this.#start = new Uint8Array(Math.min(COMPARED_BYTES, bytesFor(plan.inputBits)));
  }

  /** Takes more of the block at hand. */
  add(chunk: Chunk): void {
    this.#padding?.add(chunk);
    const start = this.#start;
    if (this.#seen < start.length) {
      start.set(chunk.bytes.subarray(0, start.length - this.#seen), this.#seen);
      this.#seen += chunk.bytes.length;
      for (const seed of this.#seen < start.length ? [] : this.#seedStarts) {
        checkIndependent(start, seed);
      }
    }
    this.#health?.add(chunk);
    this.#monitor?.add(chunk);
    this.#claim?.add(chunk);
  }

  /** Ends a block, all of which was added. */
  endBlock(): void {
    this.#padding?.judge();
    this.#padding = undefined;
    if (!this.#isStream) this.#monitor?.end();
    this.#claim?.endBlock(this.#isStream ? `block ${++this.#blocks}` : "the input");
  }

  /** Forgets all that it has seen, and ends it. */
  clear(): void {
    this.#start.fill(0);
    this.#padding?.clear();
    this.#claim?.clear();
    this.#health?.clear();
    this.#monitor?.clear();
  }
}
