/** The warnings that go with an estimate. */
import { type AnyEstimate, structureOf } from "../../../lib/analysis/mod.ts";
import type { BitSource, SourceOptions } from "../../../lib/files/mod.ts";
import { commas } from "../../../lib/support/mod.ts";
import { warn } from "../../terminal/text.ts";

/** What the standard asks for. */
const ADVISED_SAMPLES = 1_000_000;

/** So many bytes are looked at for words or records. */
const LAYOUT_BYTES = 2 ** 20;

/** Warns if bytes look like wider words or records. */
export async function warnOfLayout(
  source: BitSource,
  flags: SourceOptions & { maxSamples?: number },
): Promise<void> {
  if (source.sampleBits !== 8 || source.wordBytes !== 1 || flags.recordBytes) return;
  const length = Math.min(LAYOUT_BYTES, flags.maxSamples ?? Infinity);
  const { bytes } = await source.peek(8 * length);
  const { layout } = structureOf(bytes.subarray(0, length), true);
  bytes.fill(0);
  if (!layout) return;
  warn(
    `${layout.text}, so this estimate is likely too high. Try ${layout.flags}, and look at the ` +
      "samples with trevisan inspect. The low bits of a signal can look random and still be predictable.",
  );
}

/** What could make an estimate too high. */
export function warningsOf(found: AnyEstimate, { keepLow, differences }: SourceOptions): string[] {
  const period = "period" in found && found.period;
  return [
    "literal" in found && found.samples < ADVISED_SAMPLES &&
    `SP 800-90B asks for ${commas(ADVISED_SAMPLES)} samples, but this estimate uses only ${
      commas(found.samples)
    }`,
    period &&
    `the recording nearly repeats itself every ${
        commas(period)
      } samples, as a memory does that is read at each power-up. ` +
      "This estimate does not hold for the repeats: given the first, they hold far less entropy. Use only one of them.",
    keepLow && !differences &&
    "the low bits of a signal look random even when the source has failed. If these are samples of an ADC, leave out --keep-low and give their whole width.",
    "off" in found && found.off.deviation === 0 &&
    "the recording without the laser has no noise at all. Switch off only the laser, and not the detector, or its noise counts as entropy.",
  ].flatMap((text) => text || []);
}
