import type { Command } from "commander";
import {
  CHECK_OPTIONS,
  PART_OPTIONS,
  RESOURCE_OPTIONS,
  SEED_OPTIONS,
  SOURCE_OPTIONS,
} from "../../../lib/base/options/table.ts";
import { openFile } from "../../../lib/io/files/input_file.ts";
import { isBinary } from "../../../lib/io/formats/encode.ts";
import { COMMAND } from "../../../lib/run/doors.ts";
import { prepareRun } from "../../../lib/run/prepare_run.ts";
import { openInputs, withHint } from "../../files/inputs.ts";
import { assertUnmixed } from "../../files/outputs.ts";
import { CLAIM_FLAGS, defineCommand } from "../../flags/define.ts";
import { flag, type Flags, flagsFor, partsGroup, planGroup } from "../../flags/from_table.ts";
import { assertComplete, EXAMPLE, prepareTargets } from "./targets.ts";
import { write } from "./write.ts";

async function run(given: string | undefined, flags: Flags): Promise<void> {
  assertComplete(given, flags);
  const input = given ?? "-";
  const targets = await prepareTargets(input, flags);
  const extraction = await prepareRun(
    { ...await openInputs(flags), source: () => openFile(input, "input") },
    { ...withHint(flags), outputFormat: targets.format },
    COMMAND,
  );
  assertUnmixed(targets.output, isBinary(targets.format), flags);
  if (targets.seed) assertUnmixed(targets.seed, isBinary(targets.seedFormat), flags);
  await write(extraction, targets, flags);
}

/** `trevisan extract`. */
export function command(): Command {
  return defineCommand("extract", {
    summary: "Extract nearly uniform bits from a file or a pipe",
    description:
      "Turn imperfect random data into nearly uniform bits. You must give three things: the data, how much min-entropy it holds, and a seed.\n\n" +
      "Use each recording only once. A second key from the same data is not independent of the first, even with a new seed.",
    input: "file to read (default: standard input); all of it is used unless you give -n",
    examples: [EXAMPLE, "cat /dev/hwrng | trevisan extract --stream --rate 0.5 --seed seed.bin"],
    groups: {
      ...planGroup(),
      Source: [...flagsFor(SOURCE_OPTIONS, "sampleBits"), ...flagsFor(CHECK_OPTIONS)],
      Seed: [
        flag("seed"),
        ...flagsFor(SEED_OPTIONS),
        flag("seedColumn"),
        flag("seedRow"),
        flag("newSeed"),
      ],
      Output: [flag("output"), flag("force"), flag("outputFormat"), flag("report"), flag("note")],
      "Streams and parts of the output": [...flagsFor(PART_OPTIONS), flag("maxTotalError")],
      Resources: flagsFor(RESOURCE_OPTIONS),
      ...partsGroup(),
    },
    common: {
      ...CLAIM_FLAGS,
      "--new-seed": "make a seed, and save it in FILE",
      "--seed": "or use the seed in FILE",
      "--output": "file to write (default: standard output)",
      "--output-bits": "length of the output (default: the most that the entropy allows)",
      "--output-format": "raw, bits, hex, base64 or npy",
      "--extractor": "rsh (the default), or toeplitz for speed",
      "--stream": "extract block after block, with one seed",
      "--report": "save a record of the run, for verify",
    },
  }).action(run);
}
