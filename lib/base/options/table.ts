/**
 * Every option, declared once. Its key is its name in the library. The command, batch and Python derive
 * their own names, their parsers and their help from this table.
 */
import {
  FEWEST_ESTIMATED,
  MAX_ESTIMATED,
  MAX_RECORD_BYTES,
  MAX_SAMPLE_BITS,
  MAX_SAMPLE_BYTES,
  MAX_WORKERS,
} from "../types/limits.ts";
import { DESIGN_KINDS, EXTRACTOR_KINDS, FIELD_KINDS, LAYOUTS, TOOLS } from "../types/plan.ts";

/** The values that an option takes: one of a list, a whole number in a range, or one of these kinds. */
export type OptionType =
  | readonly string[]
  | { readonly least: number; readonly most: number; readonly countsBytes?: true }
  | "boolean"
  | "number"
  | "probability"
  | "numberOrNeeded"
  | "memory"
  | "columns"
  | "span"
  | "shard"
  | "monitor"
  | "text"
  | "file";

/** One option. */
export interface OptionSpec {
  readonly type: OptionType;
  /** What the help calls its value. */
  readonly value?: string;
  /** Its line of the help. An option without one has no flag of its own. */
  readonly help?: string;
  /** What holds without it, in words. */
  readonly default?: string;
  readonly short?: string;
  /** Its long flag, where that is not simply the words of its name. */
  readonly flag?: string;
  /** Set if it is the base-2 logarithm of another option, for probabilities that are too small for a number. */
  readonly logarithmOf?: string;
  /** What other programs and papers call it. These names are refused, with a pointer to the right one. */
  readonly alsoCalled?: readonly string[];
  /** The options that cannot be given with it. */
  readonly conflicts?: readonly string[];
}

/** Some options by their names. */
export type OptionTable = Readonly<Record<string, OptionSpec>>;

const from = (least: number, most = Number.MAX_SAFE_INTEGER) => ({ least, most });

const BIT_FORMATS = ["auto", "raw", "bits", "hex", "base64", "npy"] as const;
const BIT_ORDERS = ["msb", "lsb"] as const;
/** The formats of extracted bits, and of a seed that is written. */
export const OUTPUT_FORMATS = ["raw", "bits", "hex", "base64", "npy"] as const;
/** The values of the option `kernel`. */
export const KERNEL_CHOICES = ["auto", "native", "wasm"] as const;
/** So many samples of a file go into an estimate, unless another number is asked for. */
export const USUAL_SAMPLES = 2_000_000;

const sampleBits = {
  type: from(1, MAX_SAMPLE_BITS),
  value: "B",
  help:
    "number of bits in one sample; each byte, word or written number of the source is then one sample",
} as const;

const stream = {
  type: "boolean",
  conflicts: ["range", "shard"],
  help: "treat the input as a series of blocks, all extracted with one seed",
} as const;

/** What a plan fixes. None of these can be given with a stored plan. */
export const FIXED_OPTIONS = {
  inputBits: {
    type: from(1),
    short: "-n",
    value: "N",
    help: "length of the source in bits, or of each block with --stream",
  },
  minEntropy: {
    type: "numberOrNeeded",
    short: "-k",
    flag: "--entropy",
    value: "BITS",
    conflicts: ["rate", "sampleEntropy"],
    help:
      "min-entropy of the whole source, or of each block, in bits; or the word needed, for the least that gives the output length of -m",
  },
  rate: {
    type: "number",
    value: "PER_BIT",
    conflicts: ["sampleEntropy"],
    help: "min-entropy per source bit, from 0 to 1",
  },
  sampleEntropy: {
    type: "number",
    value: "PER_SAMPLE",
    help: "min-entropy per sample, in bits (needs --sample-bits)",
  },
  monitor: {
    type: "monitor",
    value: "LEVEL:LOWEST:HIGHEST:RESIDUAL",
    help:
      "stop if the noise fades, clips or changes, as when a laser fails; estimate --noise gives the numbers",
  },
  outputBits: {
    type: from(1),
    short: "-m",
    value: "M",
    alsoCalled: ["length", "keyLength"],
    help: "length of the output in bits",
    default: "as long as the entropy allows; xor and lu take 5% of the entropy",
  },
  error: {
    type: "probability",
    value: "E",
    default: "2^-64",
    conflicts: ["bitError"],
    alsoCalled: ["epsilon", "eps", "delta"],
    help: "how far the whole output may be from perfectly random",
  },
  log2Error: { type: "number", logarithmOf: "error", conflicts: ["log2BitError"] },
  bitError: {
    type: "probability",
    value: "E",
    help: "error per output bit, as an alternative to --error",
  },
  log2BitError: { type: "number", logarithmOf: "bitError" },
  extractor: {
    type: EXTRACTOR_KINDS,
    value: "KIND",
    default: "rsh, Trevisan's extractor with polynomial hashing",
    help:
      "extraction method. wide is faster than rsh and needs less seed, but its proof is our own and has had no peer review. toeplitz and the other hashes are fastest, but need a seed as long as the source. raz is for two weak sources. Compare them with trevisan params --compare",
  },
  layout: {
    type: LAYOUTS,
    value: "LAYOUT",
    default: "wrapped",
    help:
      "order in which the seed fills the matrix of toeplitz; choose one to match another program",
  },
  width: {
    type: from(1),
    value: "B",
    default: "chosen to keep the seed short",
    help: "output bits that the wide extractor takes from each evaluation",
  },
  seedRate: {
    type: "number",
    value: "R",
    default: "1",
    help:
      "min-entropy per seed bit, for a seed that is not uniform; only raz and the hashes, such as toeplitz, accept this",
  },
  design: {
    type: [...DESIGN_KINDS, "greedy"],
    value: "KIND",
    default: "tight",
    help:
      "weak design for Trevisan's extractors, which picks the seed bits for each output bit. Only trevisan design makes greedy, which can need a far shorter seed",
  },
  field: {
    type: FIELD_KINDS,
    value: "KIND",
    default: "gfp, the prime",
    help: "finite field of the weak design: of prime size, or a power of two",
  },
  compat: {
    type: TOOLS,
    value: "TOOL",
    help: "reproduce the output of another Trevisan program, bit for bit",
  },
} as const satisfies OptionTable;

/** What `makePlan` takes. */
export const PLAN_OPTIONS = { ...FIXED_OPTIONS, sampleBits, stream } as const;

/** How a source is stored. */
export const SOURCE_OPTIONS = {
  inputFormat: {
    type: [...BIT_FORMATS, "decimal", "digits", "wav"],
    value: "FORMAT",
    default: "auto, which detects it",
    help: "format of the source; with digits, each decimal digit is one sample",
  },
  skipBytes: {
    type: { ...from(0), countsBytes: true },
    value: "N",
    help: "skip the first N bytes; for a compressed file, they are counted after decompression",
  },
  recordBytes: {
    type: { ...from(1, MAX_RECORD_BYTES), countsBytes: true },
    value: "R",
    help: "read a binary file as a table with R bytes in each row",
  },
  column: {
    type: "columns",
    value: "LIST",
    help:
      "columns or audio channels to read, such as 2, 3,4 or 9-32, counting from 1; or a column title; or a JSON field",
  },
  sampleBits,
  sampleBytes: {
    type: from(1, MAX_SAMPLE_BYTES),
    value: "N",
    default: "1, 2, 4 or 8, whichever is the smallest that fits",
    help: "number of bytes that store one sample in a binary file",
  },
  byteOrder: {
    type: ["little", "big"],
    value: "ORDER",
    default: "little, the lowest byte first",
    help: "order of the bytes within a binary sample",
  },
  step: {
    type: "number",
    value: "X",
    help:
      "divide each number by X and round it to a whole number; use this for values such as volts. X may be a fraction, such as 1/255",
  },
  shift: {
    type: from(0, MAX_SAMPLE_BITS - 1),
    value: "S",
    help: "drop the S lowest bits of each number",
  },
  differences: {
    type: "boolean",
    help:
      "use the difference between each number and the one before it; use this for arrival times",
  },
  keepLow: {
    type: "boolean",
    help:
      "if a number has more bits than --sample-bits, keep its low bits instead of stopping; use this for time differences, and not for the samples of an ADC",
  },
  every: {
    type: from(1),
    value: "K",
    help:
      "keep only the first sample and every K-th after it; use this for a signal that was sampled too fast",
  },
  packed: {
    type: "boolean",
    help: "the samples follow each other with no padding bits between them",
  },
  bitOrder: {
    type: BIT_ORDERS,
    value: "ORDER",
    default: "msb, the highest",
    help: "whether each byte or sample starts with its highest or its lowest bit",
  },
} as const satisfies OptionTable;

/** The three options for a file of bits, which its flag names. */
function bitFile(flag: string): Record<"format" | "bitOrder" | "wordBytes", OptionSpec> {
  return {
    format: {
      type: BIT_FORMATS,
      value: "FORMAT",
      default: "auto, which detects it",
      help: `format of the ${flag} file`,
    },
    bitOrder: {
      ...SOURCE_OPTIONS.bitOrder,
      help: `whether each byte of the ${flag} file starts with its highest or its lowest bit`,
    },
    wordBytes: {
      type: from(1, MAX_SAMPLE_BYTES),
      value: "W",
      help:
        `the ${flag} file holds little-endian words of W bytes, and the highest bit of each word comes first`,
    },
  };
}

const ofSeed = bitFile("--seed");
const ofOutput = bitFile("--extracted");

/** How a seed is stored. */
export const SEED_OPTIONS = {
  seedFormat: ofSeed.format,
  seedBitOrder: ofSeed.bitOrder,
  seedWordBytes: ofSeed.wordBytes,
} as const;

/** The health tests. */
export const HEALTH_OPTIONS = {
  healthTests: {
    type: "boolean",
    help:
      "stop if the device gets stuck or biased, using the two continuous health tests of NIST SP 800-90B; they assume that every sample has the stated entropy",
  },
  healthAlpha: {
    type: "probability",
    value: "A",
    default: "2^-64",
    help: "probability of a false alarm in the health tests, which this also turns on",
  },
} as const satisfies OptionTable;

/** What a source is held against. */
export const CHECK_OPTIONS = {
  check: {
    type: "boolean",
    flag: "--no-check",
    help:
      "skip the check of the claim, which asks whether the data can hold the stated entropy, and the search for repeats in the seed",
  },
  ...HEALTH_OPTIONS,
} as const satisfies OptionTable;

/** Which blocks and bits to take. */
export const PART_OPTIONS = {
  stream,
  maxBlocks: { type: from(1), value: "N", help: "end a stream after N blocks" },
  range: {
    type: "span",
    value: "FROM:TO",
    conflicts: ["shard"],
    help: "take only the output bits from FROM up to but not including TO, counting from 0",
  },
  shard: {
    type: "shard",
    value: "I/N",
    help: "split the output into N parts and take only part I, counting from 1",
  },
} as const satisfies OptionTable;

/** How much of the machine to use. None of these changes a result. */
export const RESOURCE_OPTIONS = {
  workers: {
    type: from(0, MAX_WORKERS),
    value: "N",
    default: "one per core, or none for a small job",
    help: "maximum number of worker threads",
  },
  memory: {
    type: "memory",
    value: "BYTES",
    default: "three quarters of the memory of the machine or container",
    help: "memory limit, such as 8GiB, not counting Deno itself",
  },
  kernel: {
    type: KERNEL_CHOICES,
    value: "KIND",
    default: "auto, which is native if that was installed",
    help:
      "code that does the arithmetic; the output is the same. native is faster, but runs outside Deno's sandbox",
  },
} as const satisfies OptionTable;

/** What a run and its verification both take. */
const JOB_OPTIONS = {
  ...PLAN_OPTIONS,
  ...SOURCE_OPTIONS,
  ...SEED_OPTIONS,
  ...CHECK_OPTIONS,
  ...PART_OPTIONS,
  ...RESOURCE_OPTIONS,
  extractorModule: {
    type: "file",
    value: "FILE",
    conflicts: ["extractor", "compat", "width"],
    help:
      "run your own one-bit extractor, from a TypeScript or JavaScript module; the guarantee then rests on what that module states",
  },
} as const;

/** What a run takes, besides its files. */
export const RUN_OPTIONS = {
  ...JOB_OPTIONS,
  maxTotalError: {
    type: "probability",
    value: "E",
    conflicts: ["log2MaxTotalError"],
    help: "end a stream before the errors of its blocks add up to more than E",
  },
  log2MaxTotalError: { type: "number", logarithmOf: "maxTotalError" },
  note: {
    type: "text",
    value: "TEXT",
    help: "put TEXT into the report, for example to say where the entropy claim comes from",
  },
  outputFormat: {
    type: OUTPUT_FORMATS,
    value: "FORMAT",
    default: "raw",
    help: "format of the output",
  },
} as const satisfies OptionTable;

/** What `verify` takes, besides its files. */
export const VERIFY_OPTIONS = {
  ...JOB_OPTIONS,
  extractedFormat: ofOutput.format,
  extractedBitOrder: ofOutput.bitOrder,
  extractedWordBytes: ofOutput.wordBytes,
  engine: {
    type: "boolean",
    help: "check every bit with the fast implementation, even if that takes over a minute",
  },
  sample: {
    type: from(0, 2 ** 23),
    value: "N",
    default: "as many as take a few seconds",
    conflicts: ["all"],
    help:
      "check N randomly chosen output bits (sets, for wide) with the plain implementation, besides the first and last",
  },
  all: {
    type: "boolean",
    help: "check every output bit with the plain implementation, which is slow",
  },
} as const satisfies OptionTable;

/** What `estimate` takes, besides its files. */
export const ESTIMATE_OPTIONS = {
  ...SOURCE_OPTIONS,
  maxSamples: {
    type: from(FEWEST_ESTIMATED, MAX_ESTIMATED),
    value: "N",
    default: `${USUAL_SAMPLES / 1e6} million`,
    help: "maximum number of samples to read",
  },
  restartTest: {
    type: "number",
    value: "H",
    conflicts: ["noise", "maxSamples"],
    help:
      "run the restart tests of SP 800-90B; INPUT holds 1,000 samples from each of 1,000 restarts, and H is the estimate per sample from an ordinary recording",
  },
  workers: RESOURCE_OPTIONS.workers,
} as const satisfies OptionTable;

const file = (help: string, more: Partial<OptionSpec> = {}): OptionSpec => ({
  type: "file",
  value: "FILE",
  help,
  ...more,
});

/** The files that are read. The library takes their contents. */
export const INPUT_OPTIONS = {
  plan: file(
    "take the lengths, entropy, error and extractor from a plan file (see params --json) or from a report (see extract --report)",
    { conflicts: Object.keys(FIXED_OPTIONS) },
  ),
  seed: file("file that holds the seed; if it is longer than needed, its first bits are used", {
    conflicts: ["seedColumn", "seedRow"],
  }),
  seedColumn: file(
    "first column of a Toeplitz matrix, as in toeplitz(c, r); its length is the default for -m, and it implies --extractor toeplitz --layout column-row",
  ),
  seedRow: file(
    "first row of a Toeplitz matrix, whose first bit is ignored; its length is the default for -n",
  ),
  designFile: file(
    "read the weak design from a file: a table of sets as CSV or .npy, or what trevisan design saved",
  ),
  extracted: file("file that holds the output to check"),
  noise: file(
    "use a model for generators of Gaussian noise, such as vacuum noise; INPUT is recorded with the laser on, and FILE with it off",
  ),
} as const;

/** The files that are written. The library writes none. */
export const OUTPUT_OPTIONS = {
  output: file("file to write", { short: "-o", default: "standard output" }),
  newSeed: file("make a new seed with the operating system's generator, and save it in FILE", {
    conflicts: ["seed", "seedBitOrder", "seedWordBytes", "seedColumn", "seedRow"],
  }),
  report: file("save a record of the run as JSON; it holds no secrets, and verify can read it"),
  force: { type: "boolean", help: "overwrite existing files (an input file is never overwritten)" },
} as const satisfies OptionTable;

const ALL = {
  ...RUN_OPTIONS,
  ...VERIFY_OPTIONS,
  ...ESTIMATE_OPTIONS,
  ...INPUT_OPTIONS,
  ...OUTPUT_OPTIONS,
};

/** The name of an option. */
export type OptionName = keyof typeof ALL;

/** All of them. */
export const OPTIONS: Readonly<Record<OptionName, OptionSpec>> = ALL;

/** The names in a table. */
export function namesOf<Table extends OptionTable>(table: Table): (keyof Table & string)[] {
  return Object.keys(table);
}

/** Those of some options that are in a table. */
export function picked<Given extends object, Table extends OptionTable>(
  given: Given,
  table: Table,
): Pick<Given, keyof Table & keyof Given> {
  const entries = Object.entries(given).filter(([name]) => Object.hasOwn(table, name));
  return Object.fromEntries(entries) as Pick<Given, keyof Table & keyof Given>;
}
