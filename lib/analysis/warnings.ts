/** The warnings that go with an estimate. */
import type { Warn } from "../base/given_options.ts";
import { option, spelled, tool } from "../base/options/spelling.ts";
import { commas, counted } from "../base/words.ts";
import type { SourceOptions } from "../io/formats/options.ts";
import { PERIOD_CAUSES, storedStructure } from "./inspection/structure.ts";
import type { NoiseEstimate } from "./noise_estimate.ts";
import type { Recording } from "./recording.ts";
import type { RestartEstimate } from "./restarts.ts";
import type { Estimate } from "./statistical_estimate.ts";

/** The result of any of the three methods. */
export type AnyEstimate = Estimate | NoiseEstimate | RestartEstimate;

/** What the standard asks for. */
const ADVISED_SAMPLES = 1_000_000;

/** Warns if samples seem to be read in the wrong way. `stored` says how they were. Returns the doubt, if no claim should rest on them. */
export function warnOfLayout(
  recording: Recording,
  stored: SourceOptions & { wordBytes?: number },
  warn: Warn,
): string | undefined {
  const { layout } = storedStructure(recording, stored);
  if (layout) {
    const way = layout.reading ? `Try ${spelled(layout.reading)}, and look` : "Look";
    warn(
      `${layout.text}. This estimate is likely too high. ${way} at the samples with ` +
        `${tool("inspect")}. The low bits of a signal can look random and still be predictable.`,
    );
  }
  const doubt = layout && "the samples do not seem to be read as the device saved them";
  const { codes, sampleBits } = recording;
  const changing = codes.reduce((all, code) => all | code ^ codes[0], 0);
  const fixed = 31 - Math.clz32(changing & -changing);
  if (sampleBits <= 8 || fixed <= 0) return doubt;
  const reading = spelled({ sampleBits: sampleBits - fixed, shift: (stored.shift ?? 0) + fixed });
  warn(
    `the lowest ${counted(fixed, "bit")} of the samples never ` +
      `${fixed > 1 ? "change" : "changes"}, and the estimators see only the low 8. Drop what ` +
      `is fixed with ${reading}.`,
  );
  return doubt;
}

/** What could make an estimate too high. */
export function warningsOf(found: AnyEstimate, { keepLow, differences }: SourceOptions): string[] {
  const period = "period" in found && found.period;
  return [
    "literal" in found && found.samples < ADVISED_SAMPLES &&
    `SP 800-90B asks for ${commas(ADVISED_SAMPLES)} samples, but this estimate uses only ` +
      `${commas(found.samples)}`,
    period &&
    `the recording nearly repeats itself every ${commas(period)} samples, as with ` +
      `${PERIOD_CAUSES}. The figure of SP 800-90B does not hold for the repeats, or for headers. ` +
      ("doubt" in found ? "" : "The suggested claim leaves them out. ") +
      `Look at the recording with ${tool("inspect")}.`,
    keepLow && !differences &&
    "the low bits of a signal look random even when the source has failed. If these are " +
      `samples of an ADC, leave out ${option("keepLow")} and give their whole width.`,
  ].flatMap((text) => text || []);
}
