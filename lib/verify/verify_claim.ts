/** Whether a seed or a source refutes what is claimed of it. */
import { ClaimCheck } from "../entropy/claim_check.ts";
import { checkSeed } from "../entropy/seed_check.ts";
import type { Chunk } from "../support/bits.ts";
import { BlockCutter } from "../support/block_cutter.ts";
import { EntropyError } from "../support/errors.ts";
import { commas, counted } from "../support/words.ts";
import type { AnyPlan, Check } from "../types/plan.ts";

/** The message of a refusal by `test`, if there is one. */
function refusalOf(test: () => void): string | undefined {
  try {
    test();
  } catch (error) {
    if (!(error instanceof EntropyError)) throw error;
    return error.message;
  }
}

/** The check of a seed that was read in some form. */
export function verifySeed(seed: Uint8Array, form: string, plan: AnyPlan): Check {
  const refusal = refusalOf(() => checkSeed(seed, plan));
  const detail = refusal ??
    `read as ${form}; its counts of ones do not refute it, which proves nothing`;
  return { name: "seed", ok: !refusal, detail };
}

/** The check of a source against its claim, as it passes by on its way to be recomputed. */
export class SourceCheck {
  readonly #plan: AnyPlan;
  readonly #isStream: boolean;
  readonly #check?: ClaimCheck;
  #blocks = 0;
  #refusal?: string;

  constructor(plan: AnyPlan, options: { sampleBits: number; stream?: boolean; check?: boolean }) {
    this.#plan = plan;
    this.#isStream = !!options.stream;
    if (options.check !== false) {
      this.#check = new ClaimCheck(plan, options.sampleBits, this.#isStream);
    }
  }

  /** Takes more of a block. */
  add(chunk: Chunk): void {
    if (!this.#refusal) this.#check?.add(chunk);
  }

  endBlock(): void {
    const name = this.#isStream ? `block ${++this.#blocks}` : "the input";
    this.#refusal ??= refusalOf(() => this.#check?.endBlock(name));
  }

  /** The chunks of one block, checked as they pass. */
  async *chunks(chunks: AsyncIterable<Chunk>): AsyncGenerator<Chunk> {
    for await (const chunk of chunks) {
      this.add(chunk);
      yield chunk;
    }
    this.endBlock();
  }

  /** The whole blocks, up to `most`, each checked. Each is valid until the next is asked for. */
  async *blocks(chunks: AsyncIterable<Chunk>, most = Infinity): AsyncGenerator<Uint8Array> {
    const cutter = new BlockCutter(this.#plan.inputBits);
    for await (const chunk of chunks) {
      for (const bytes of cutter.cut(chunk)) {
        this.add({ bytes, bits: this.#plan.inputBits });
        this.endBlock();
        yield bytes;
        if (--most === 0) return;
      }
    }
  }

  /** The verdict on a source that was read in some form. */
  result(form: string): Check {
    const name = "input";
    if (!this.#check) {
      return {
        name,
        ok: true,
        warning: true,
        detail: `read as ${form}; not checked against its claim`,
      };
    }
    this.#check.clear();
    const each = this.#isStream ? ` for each of ${counted(this.#blocks, "block")}` : "";
    const detail =
      `read as ${form}, with a claim of ${commas(this.#plan.minEntropy)} bits${each}; ` +
      "the data does not refute it, which proves nothing";
    return { name, ok: !this.#refusal, detail: this.#refusal ?? detail };
  }
}
