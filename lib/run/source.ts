/** The source of a run: how it is opened, and which guards it must pass. */
import { checkingOf, type RunOptions } from "../extraction/options.ts";
import type { SampleArray } from "../formats/arrays.ts";
import { BitSource } from "../formats/bit_source.ts";
import { byteFileOf, type Input, isStream, type Pulled, pulled } from "../formats/byte_file.ts";
import { readingOf, type SourceOptions } from "../formats/options.ts";
import type { Checking } from "../guards/source_check.ts";
import { forUser, option, withoutReport } from "../options/spelling.ts";
import { type Report, reportedOf } from "../stored/report.ts";
import { InputError } from "../support/errors.ts";
import type { Warn } from "../support/given_options.ts";
import { counted } from "../support/words.ts";
import type { AnyPlan } from "../types/plan.ts";
import { type PackedBits, packedSource } from "./packed_bytes.ts";
import { type Settings, warnerOf } from "./settings.ts";

/** A stream of arrays that are samples even if they are bytes. */
export interface ArrayStream {
  readonly arrays: SampleArray | AsyncIterable<SampleArray>;
}

/** A file or its bytes, samples in arrays, or a source that is open already. */
export type GivenSource =
  | Input
  | BitSource
  | SampleArray
  | AsyncIterable<SampleArray>
  | ArrayStream
  | PackedBits;

/** What is known of a source before it is opened, apart from the user's own options. */
export interface SourceContext {
  readonly infersWidth?: boolean;
  readonly plan?: AnyPlan;
  readonly report?: Partial<Report>;
}

/** The first item of a stream, and the stream with or without it. */
async function firstOf(
  stream: AsyncIterable<SampleArray>,
): Promise<{ first?: SampleArray; rest: Pulled<SampleArray> }> {
  const rest = pulled(stream);
  let read;
  do read = await rest.next(); while (!read.done && read.value?.length === 0);
  return { first: read.done ? undefined : read.value, rest };
}

async function* rejoined(
  first: Uint8Array | undefined,
  rest: AsyncIterable<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  if (first) yield first;
  if (first) yield* rest;
}

/** Opens a source. If there is a report, the source is read as that says, unless the options say otherwise. */
export async function sourceOf(
  given: GivenSource,
  options: SourceOptions & { onWarning?: Warn },
  { infersWidth, plan, report }: SourceContext = {},
): Promise<BitSource> {
  const own = readingOf(options);
  const [role, onWarning] = ["input", warnerOf(options)] as const;
  const asFile = (file: Input | BitSource): Promise<BitSource> =>
    BitSource.open(file, { ...own, role, infersWidth, onWarning }, reportedOf(report));
  const isObject = typeof given === "object" && !!given;
  if (isObject && "packed" in given) {
    return await packedSource(given, options, onWarning, { plan, report });
  }
  const areArrays = isObject && "arrays" in given;
  const content = areArrays
    ? given.arrays
    : given as Exclude<GivenSource, ArrayStream | PackedBits>;
  if (
    !isStream(content) && !areArrays &&
    (content instanceof Uint8Array || !ArrayBuffer.isView(content))
  ) {
    return await asFile(content as Input);
  }
  const { first, rest } = isStream(content)
    ? await firstOf(content as AsyncIterable<SampleArray>)
    : { first: content as SampleArray, rest: undefined };
  if (first === undefined || first instanceof Uint8Array && !areArrays) {
    return await asFile({
      ...byteFileOf(rejoined(first, rest as Pulled<Uint8Array>), role),
      close: rest!.close,
    });
  }
  try {
    const { arraySource } = await import("../formats/arrays.ts");
    // An array has no container, so of a report's reading only the steps for each number apply.
    const { sampleBits = plan?.sampleBits, step, shift, differences, keepLow, bitOrder, every } =
      report?.reading ?? {};
    const reading = Object.keys(own).length > 0
      ? own
      : { sampleBits, step, shift, differences, keepLow, bitOrder, every };
    return arraySource(first, rest, { ...reading, role, onWarning });
  } catch (error) {
    rest?.close();
    throw error;
  }
}

/** Refuses, or warns of, a source that is read in another way than its report's was. */
export function assertSameReading({ departure }: BitSource, options: Settings): void {
  if (departure?.isSameFile && Object.keys(readingOf(options)).length > 0) {
    throw new InputError(
      `${departure.message}. That gives different bits. Leave out your ${
        forUser({ flags: "input flags", library: "options for the input" })
      }. Or, to read the file your way, ${withoutReport()}`,
    );
  }
  if (departure) {
    warnerOf(options)(
      `${departure.message}. The entropy claim holds only if both readings give the same bits.`,
    );
  }
}

/** The guards for a source. Throws if its samples are wider than those that the plan's claim is for. */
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
    const fault = `the plan is for samples of ${
      counted(planned, "bit")
    }, but ${source.name} is read as samples of ${sampleBits}`;
    if (
      sampleEntropy !== undefined && sampleBits > planned && !source.reading.packed &&
      !source.isPlain
    ) {
      throw new InputError(
        `${fault}, which would credit each with more than you claimed. Give the same ${
          option("sampleBits")
        } to both.`,
      );
    }
    warn(`${fault}. Check that the entropy claim holds for them.`);
  }
  return {
    ...checkingOf(plan, { ...options, sampleBits }),
    lowFirst: source.reading.bitOrder === "lsb",
    mayBePadded: source.isPlain && sampleEntropy !== undefined,
  };
}
