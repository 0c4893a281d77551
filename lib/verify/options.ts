/** What `verify` takes and gives. */
import type { AnyPlan, Check, UniversalPlan } from "../base/types/plan.ts";
import type { Supplies } from "../engine/job.ts";
import type { BitSource } from "../io/formats/bit_source.ts";
import type { Input } from "../io/formats/byte_file.ts";
import type { ByteReader } from "../io/formats/byte_reader.ts";
import type { SourceOptions } from "../io/formats/options.ts";
import type { Source } from "../io/formats/read_source.ts";
import type { Report } from "../io/stored/report.ts";
import type { SetTable } from "../io/stored/set_table.ts";
import type { GivenSource } from "../run/inputs/source.ts";
import type { RunOptions } from "../run/options.ts";

/**
 * What {@linkcode verify} checks. Each file is its bytes, or a `ReadableStream` or other async iterable of them.
 *
 * @example
 * ```ts
 * import { makePlan, type VerifyFiles } from "@trevisan/trevisan";
 *
 * const planAlone: VerifyFiles = { plan: makePlan({ inputBits: 8192, minEntropy: 4096 }) };
 * ```
 */
export interface VerifyFiles {
  /** A plan or a report, or the text or bytes of its file. A report says how to read the other files. */
  readonly plan: AnyPlan | Report | string | Uint8Array;
  /** The source's file, or what `readSource` made of it. */
  readonly source?: Uint8Array | AsyncIterable<Uint8Array> | Source;
  /** The seed's file. */
  readonly seed?: Uint8Array | AsyncIterable<Uint8Array>;
  /** In place of the seed: the first column and the first row of a Toeplitz matrix in the layout `column-row`. */
  readonly seedColumn?: Uint8Array | AsyncIterable<Uint8Array>;
  /** The row that goes with `seedColumn`. Its first bit is ignored. */
  readonly seedRow?: Uint8Array | AsyncIterable<Uint8Array>;
  /** The output's file. It needs the source and the seed. */
  readonly extracted?: Uint8Array | AsyncIterable<Uint8Array>;
  /** A table of sets as CSV or .npy, or outside a page also a stored design. */
  readonly design?: Uint8Array | AsyncIterable<Uint8Array>;
}

/**
 * How {@linkcode verify} reads and checks. Each option is the flag of the same name, and a report needs none.
 *
 * @example
 * ```ts
 * import type { VerifyOptions } from "@trevisan/trevisan";
 *
 * const options: VerifyOptions = { sampleBits: 4, stream: true, sample: 1000 };
 * ```
 */
export interface VerifyOptions extends SourceOptions, Omit<RunOptions, "sampleBits"> {
  /** The module of the plan's one-bit extractor, if it has one. Its code is run. */
  readonly extractorModule?: string;
  /** The seed's format. */
  readonly seedFormat?: SourceOptions["inputFormat"];
  /** Which bit of the seed's bytes comes first. */
  readonly seedBitOrder?: SourceOptions["bitOrder"];
  /** The seed's file holds little-endian words of this many bytes, whose highest bit comes first. */
  readonly seedWordBytes?: number;
  /** The output's file holds little-endian words of this many bytes, whose highest bit comes first. */
  readonly extractedWordBytes?: number;
  /** For `toeplitz`: the layout to check against, in place of the plan's. */
  readonly layout?: UniversalPlan["extractor"]["layout"];
  /** The output's format. */
  readonly extractedFormat?: SourceOptions["inputFormat"];
  /** Which bit of the output's bytes comes first. */
  readonly extractedBitOrder?: SourceOptions["bitOrder"];
  /** Whether the output is that of block after block. */
  readonly stream?: boolean;
  /** The blocks after which the stream ended. */
  readonly maxBlocks?: number;
  /** The bits of the whole output that the file holds. */
  readonly range?: { readonly from: number; readonly to: number };
  /** The same as part `index`, from 1, of `count` parts. */
  readonly shard?: { readonly index: number; readonly count: number };
  /** How many sets the plain path takes at random, besides the first and the last. Default: a few seconds' worth. */
  readonly sample?: number;
  /** Whether it takes every set. */
  readonly all?: boolean;
  /** Whether the engine compares every bit. Default: where that takes under a minute or so. */
  readonly engine?: boolean;
  /** Is told the share of the recomputing that is done. */
  readonly onProgress?: (share: number) => void;
}

/**
 * What {@linkcode verify} finds, as `verify --json` prints it.
 *
 * @example
 * ```ts
 * import type { Verification } from "@trevisan/trevisan";
 *
 * const isClean = ({ ok, checks }: Verification) => ok && !checks.some(({ warning }) => warning);
 * ```
 */
export interface Verification {
  /** Whether no check failed. */
  readonly ok: boolean;
  /** Each says what it shows. One with a `warning` passed, but perhaps not as you think. */
  readonly checks: readonly {
    readonly name: string;
    readonly ok: boolean;
    readonly warning?: true;
    readonly detail: string;
  }[];
  /** If the output is wrong, but right under another convention: the command-line flags that select that one. */
  readonly matchingFlags?: readonly string[];
}

/** The files as the command line has them. They have names, and some are open already. */
export type Files =
  & Pick<VerifyFiles, "plan">
  & { readonly source?: GivenSource }
  & {
    /** Set if the plan was made from options: the design as far as it was read for that, and the plan's own parts. */
    readonly opened?: { readonly design?: ByteReader | SetTable; readonly supplies: Supplies };
  }
  & { readonly [Name in Exclude<keyof VerifyFiles, "plan" | "source">]?: Input | BitSource };

/** The options as the command line has them. It is told of each step. */
export type Options = VerifyOptions & {
  readonly sampleEntropy?: number;
  readonly onCheck?: (check: Check) => Promise<void> | void;
  readonly onStart?: (seconds: number) => Promise<void> | void;
};
