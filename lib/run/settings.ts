/** What every door hands to a run. */
import { InputError } from "../base/errors.ts";
import { type Warn, warnOnConsole } from "../base/given_options.ts";
import { option } from "../base/options/spelling.ts";
import type { ClaimedOptions } from "../construction/plan/options.ts";
import type { OutputFormat } from "../io/formats/encode.ts";
import type { SeedOptions, SourceOptions } from "../io/formats/options.ts";
import type { ExtractOptions } from "./options.ts";

/** The options of `RUN_OPTIONS`, and whom to tell of what happens. */
export interface Settings
  extends
    Partial<Omit<ClaimedOptions, "sampleBits">>,
    SourceOptions,
    SeedOptions,
    Omit<ExtractOptions, "sampleBits" | "unpacked"> {
  readonly note?: string;
  readonly extractorModule?: string;
  /** Is told that the overlap of a table will take long to count. What it gives is told the progress. */
  readonly onCount?: () => Promise<(share: number) => void>;
  readonly maxBlocks?: number;
  readonly maxTotalError?: number;
  readonly log2MaxTotalError?: number;
  readonly shard?: { readonly index: number; readonly count: number };
  /** Without it, the bits are packed, and a last byte may have spare bits. */
  readonly outputFormat?: OutputFormat;
  /**
   * Is told that a pipe is being read to its end, to find its length. What it returns is called
   * after that.
   */
  readonly onMeasure?: () => () => void;
}

/** Where the warnings of some options go. */
export function warnerOf({ onWarning }: { onWarning?: Warn }): Warn {
  return onWarning ?? warnOnConsole;
}

/** The logarithm of the limit on a stream's total error, if it has one. */
export function log2LimitOf({ maxTotalError, log2MaxTotalError }: Settings): number | undefined {
  return maxTotalError === undefined ? log2MaxTotalError : Math.log2(maxTotalError);
}

/** Refuses a limit on a stream where there is no stream. */
export function assertStreamOptions(options: Settings): void {
  if (options.stream) return;
  if (log2LimitOf(options) !== undefined) {
    throw new InputError(
      `${option("maxTotalError")} applies only to streams. Add ${option("stream")}, or use ` +
        `${option("error")} instead.`,
    );
  }
  if (options.maxBlocks) {
    throw new InputError(
      `${option("maxBlocks")} applies only to streams. Add ${option("stream")}.`,
    );
  }
}
