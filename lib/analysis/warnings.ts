/** The warnings that go with an estimate. */
import type { SourceOptions } from "../formats/options.ts";
import { option, spelled, tool } from "../options/spelling.ts";
import type { Warn } from "../support/given_options.ts";
import { commas } from "../support/words.ts";
import type { AnyEstimate } from "./estimate.ts";
import { structureOf } from "./inspection/structure.ts";
import type { Recording } from "./recording.ts";

/** What the standard asks for. */
const ADVISED_SAMPLES = 1_000_000;

/** Warns if samples that are a file's own bytes look like wider words or records. */
export function warnOfLayout({ codes }: Recording, warn: Warn): void {
  const bytes = new Uint8Array(codes);
  const { layout } = structureOf(bytes, true);
  bytes.fill(0);
  if (!layout) return;
  warn(
    `${layout.text}, so this estimate is likely too high. Try ${
      spelled(layout.reading)
    }, and look at the ` +
      `samples with ${
        tool("inspect")
      }. The low bits of a signal can look random and still be predictable.`,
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
    `the low bits of a signal look random even when the source has failed. If these are samples of an ADC, leave out ${
      option("keepLow")
    } and give their whole width.`,
  ].flatMap((text) => text || []);
}
