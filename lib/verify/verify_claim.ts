/** Whether a seed or a source refutes what is claimed of it. */
import { checkSeed, checkSource } from "../entropy/claim_check.ts";
import type { Chunk } from "../support/bits.ts";
import { BlockCutter } from "../support/block_cutter.ts";
import { EntropyError } from "../support/errors.ts";
import { commas } from "../support/words.ts";
import type { Check, Plan } from "../types/plan.ts";

/** A check of data against its claim, as a line. */
function claimCheck(name: string, detail: string, test: () => void): Check {
  try {
    test();
    return {
      name,
      ok: true,
      detail: `${detail}; its counts of ones do not refute it, which proves nothing`,
    };
  } catch (error) {
    if (!(error instanceof EntropyError)) throw error;
    return { name, ok: false, detail: error.message };
  }
}

/** The whole blocks of a stream. Each is valid until the next is asked for. */
export async function* blocksOf(
  chunks: AsyncIterable<Chunk>,
  plan: Plan,
  most = Infinity,
): AsyncGenerator<Uint8Array> {
  const cutter = new BlockCutter(plan.inputBits);
  for await (const chunk of chunks) {
    for (const block of cutter.cut(chunk)) {
      yield block;
      if (--most === 0) return;
    }
  }
}

/** The check of a seed that was read in some form. */
export function verifySeed(seed: Uint8Array, form: string, plan: Plan): Check {
  return claimCheck("seed", `read as ${form}`, () => checkSeed(seed, plan.seedBits));
}

/** The check of a source that was read in some form. */
export function verifySource(source: Uint8Array, form: string, plan: Plan, sampleBits = 8): Check {
  const detail = `read as ${form}, with a claim of ${commas(plan.minEntropy)} bits`;
  return claimCheck("input", detail, () => checkSource("the input", source, plan, sampleBits));
}
