/** The source of a run: how it is opened, and which guards it must pass. */
import { InputError } from "../../base/errors.ts";
import type { Warn } from "../../base/given_options.ts";
import { forUser, option, withoutReport } from "../../base/options/spelling.ts";
import { Feed, type Owned } from "../../base/owned.ts";
import type { AnyPlan } from "../../base/types/plan.ts";
import { counted } from "../../base/words.ts";
import type { Checking } from "../../guards/source_check.ts";
import type { SampleArray } from "../../io/formats/arrays.ts";
import { BitSource } from "../../io/formats/bit_source.ts";
import type { Input } from "../../io/formats/byte_file.ts";
import { readingOf, type SourceOptions } from "../../io/formats/options.ts";
import { type Report, reportedOf } from "../../io/stored/report.ts";
import type { Door } from "../doors.ts";
import { checkingOf, type RunOptions } from "../options.ts";
import { type Settings, warnerOf } from "../settings.ts";
import { type PackedBits, packedSource } from "./packed_bytes.ts";

/** A stream of arrays that are samples even if they are bytes. */
export interface ArrayStream {
  readonly arrays: Owned<SampleArray> | Feed<SampleArray>;
}

/** A file or its bytes, samples in arrays, or a source that is open already. */
export type GivenSource =
  | Input
  | BitSource
  | Owned<SampleArray>
  | Feed<SampleArray>
  | ArrayStream
  | PackedBits;

/** What is known of a source before it is opened, apart from the user's own options. */
export interface SourceContext {
  readonly infersWidth?: boolean;
  readonly plan?: AnyPlan;
  readonly report?: Partial<Report>;
  readonly door?: Door;
}

/**
 * Opens a source. If there is a report, the source is read as that says, unless the options say
 * otherwise.
 */
export async function sourceOf(
  given: GivenSource,
  options: SourceOptions & { onWarning?: Warn },
  context: SourceContext = {},
): Promise<BitSource> {
  const { infersWidth, plan, report } = context;
  const own = readingOf(options);
  const [role, onWarning] = ["input", warnerOf(options)] as const;
  const isObject = typeof given === "object" && !!given;
  if (isObject && "packed" in given) return await packedSource(given, options, onWarning, context);
  const areArrays = isObject && "arrays" in given;
  const content = areArrays ? given.arrays : given;
  const feed = content instanceof Feed ? content as Feed<SampleArray> : undefined;
  const first = feed ? await feed.peek() : content;
  if (!ArrayBuffer.isView(first) && !(feed && first) || first instanceof Uint8Array && !areArrays) {
    const reading = { ...own, role, infersWidth, onWarning };
    return await BitSource.open(content as Input, reading, reportedOf(report));
  }
  try {
    const { arraySource } = await import("../../io/formats/arrays.ts");
    // An array has no container, so of a report's reading only the steps for each number apply.
    const { sampleBits = plan?.sampleBits, step, shift, differences, keepLow, bitOrder, every } =
      report?.reading ?? {};
    const reading = Object.keys(own).length > 0
      ? own
      : { sampleBits, step, shift, differences, keepLow, bitOrder, every };
    return arraySource(first as SampleArray, feed, { ...reading, role, onWarning });
  } catch (error) {
    feed?.close();
    throw error;
  }
}

/** Refuses, or warns of, a source that is read in another way than its report's was. */
export function assertSameReading({ departure }: BitSource, options: Settings): void {
  if (departure?.isSameFile && Object.keys(readingOf(options)).length > 0) {
    throw new InputError(
      `${departure.message}. That gives different bits. Leave out your ` +
        `${forUser({ flags: "input flags", library: "options for the input" })}. Or, to read ` +
        `the file your way, ${withoutReport()}`,
    );
  }
  if (departure) {
    warnerOf(options)(
      `${departure.message}. The entropy claim holds only if both readings give the same bits.`,
    );
  }
}

/**
 * The guards for a source. Throws if its samples are wider than those that the plan's claim is for.
 */
export function guardsOf(
  plan: AnyPlan,
  source: BitSource,
  options: RunOptions,
  warn: Warn,
): Checking {
  const { sampleBits: planned, sampleEntropy } = plan;
  // Plain bytes and a plain list of bits can hold samples of any width.
  const hasNoWidth = source.isPlain || source.sampleBits === 1;
  const stated = source.isPlain ? options.sampleBits : undefined;
  const sampleBits = stated ??
    (hasNoWidth && (planned ?? (plan.monitor && 8)) || source.sampleBits);
  if (planned && planned !== sampleBits) {
    const fault =
      `the plan is for samples of ${counted(planned, "bit")}, but ${source.name} is read as ` +
      `samples of ${sampleBits}`;
    if (
      sampleEntropy !== undefined && sampleBits > planned && !source.reading.packed &&
      !source.isPlain
    ) {
      throw new InputError(
        `${fault}, which would credit each with more than you claimed. Give the same ` +
          `${option("sampleBits")} to both.`,
      );
    }
    warn(`${fault}. Check that the entropy claim holds for them.`);
  }
  if (source.isPlain && source.format !== "memory" && planned && planned > 8) {
    warn(
      `the plan is for samples of ${planned} bits, but ${source.name} is read as plain ` +
        "bytes, so each sample is taken with its highest byte first. Most files have the " +
        "lowest byte first, which gives other bits. For such a file, add " +
        `${option("sampleBits", planned)}. If it really holds packed bits, add ` +
        `${option("packed")} as well.`,
    );
  }
  return {
    ...checkingOf(plan, { ...options, sampleBits }),
    lowFirst: source.reading.bitOrder === "lsb",
    mayBePadded: source.isPlain && sampleEntropy !== undefined,
  };
}
