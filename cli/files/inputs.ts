/** The files that a subcommand reads. */
import { BitFile } from "../../lib/files/mod.ts";
import type { AnyPlan } from "../../lib/plan/mod.ts";
import { InputError } from "../../lib/support/mod.ts";
import type { InputFlags } from "../flags/input.ts";
import { planOfFlags } from "../flags/plan.ts";
import { checkSourceFlags, type SourceFlags } from "../flags/source.ts";
import { say } from "../terminal/text.ts";

/** After this long, someone who waits on a pipe is told why. */
const HINT_AFTER_MS = 5000;
const HINT = "still reading to the end of the pipe; one that never ends needs --stream or -n";

/** Opens the source. */
export function openSource(
  path: string,
  flags: SourceFlags,
  infersWidth = false,
): Promise<BitFile> {
  const { inputFormat: format, sampleBits, sampleBytes, keepLow, bitOrder, byteOrder, column } =
    flags;
  const layout = { sampleBits, sampleBytes, keepLow, bitOrder, byteOrder, column };
  checkSourceFlags(flags);
  return BitFile.open(path, { role: "input", format, infersWidth, ...layout });
}

/** The plan for all of a source as one block. Finding its length may take reading it. */
export async function planForAll(source: BitFile, flags: InputFlags): Promise<AnyPlan> {
  const hint = source.kind === "pipe" && !flags.quiet
    ? setTimeout(say, HINT_AFTER_MS, HINT)
    : undefined;
  const bits = await source.measure("give -n for one block, or --stream for many")
    .finally(() => clearTimeout(hint));
  if (bits === 0) throw new InputError(`${source.name} holds no bits; check the file and its form`);
  return planOfFlags(flags, bits);
}

/** A seed, and in words how it was read or made. */
export interface Seed {
  readonly bytes: Uint8Array;
  readonly form: string;
}

/** The seed that `--seed` names. */
export async function readSeed(flags: InputFlags, plan: AnyPlan): Promise<Seed> {
  const { seedFormat: format, seedBitOrder: bitOrder } = flags;
  const file = await BitFile.open(flags.seed!, { role: "seed", format, bitOrder });
  return { bytes: await file.read(plan.seedBits, "seed"), form: file.form };
}
