/** The files of a verification, which may have to be read more than once. */
import { BitSource, type ByteFile, byteFileOf, type Input } from "../formats/bit_source.ts";
import {
  openSeed,
  readColumnAndRow,
  readSeed,
  type Seed,
  type SeedOptions,
} from "../formats/read_seed.ts";
import { reopened, replayable } from "../formats/replay.ts";
import { type Report, reportedOf } from "../formats/stored/report.ts";
import { InputError } from "../support/errors.ts";
import type { AnyPlan } from "../types/plan.ts";
import type { VerifyFiles } from "./options.ts";

const BIT_FILES = {
  source: "input",
  seed: "seed",
  seedColumn: "seed's column",
  seedRow: "seed's row",
  extracted: "extracted",
};
type BitFile = keyof typeof BIT_FILES;

/** The files as a caller gives them. Those of the command line have names, and some are open already. */
export type GivenFiles =
  & Pick<VerifyFiles, "plan">
  & {
    readonly [Name in BitFile | "design"]?: Input | BitSource | VerifyFiles[Name];
  };

/** The same, ready to be read. */
export type Files =
  & Pick<GivenFiles, "plan" | "design">
  & { [Name in BitFile]?: ByteFile | BitSource };

function* entriesOf(files: Files): Generator<[BitFile, ByteFile]> {
  for (const name of Object.keys(BIT_FILES) as BitFile[]) {
    const file = files[name];
    if (file) yield [name, file instanceof BitSource ? file.file : file];
  }
}

/** If there is an output to check, the start of each pipe is kept, so that other conventions can be tried on it. */
export function prepareFiles(given: GivenFiles): Files {
  const files: Files = { plan: given.plan, design: given.design };
  for (const name of Object.keys(BIT_FILES) as BitFile[]) {
    const file = given[name];
    if (file instanceof BitSource) files[name] = file;
    else if (file) {
      const opened = byteFileOf(file as Input, BIT_FILES[name]);
      files[name] = given.extracted ? replayable(opened) : opened;
    }
  }
  return files;
}

/** Some of the files, or all of them, from their start again. */
export async function filesAgain(files: Files, names?: readonly BitFile[]): Promise<Files> {
  const again: Files = { plan: files.plan };
  for (const [name, file] of entriesOf(files)) {
    if (names && !names.includes(name)) continue;
    again[name] = await reopened(file);
    if (!again[name]) throw new InputError(`${file.name} cannot be read again`);
  }
  return again;
}

/** Clears what was kept of the pipes. */
export function closeFiles(files: Files): void {
  for (const [, file] of entriesOf(files)) file.close?.();
}

/** The seed, if the files have one. */
export async function seedOf(
  files: Files,
  plan: AnyPlan,
  options: SeedOptions,
  report?: Report,
): Promise<Seed | undefined> {
  const { seed, seedColumn, seedRow } = files;
  const open = (file: ByteFile | BitSource, from?: Report): BitSource | Promise<BitSource> =>
    file instanceof BitSource ? file : openSeed(file, options, reportedOf(from, "seed"));
  if (!seedColumn && !seedRow) return seed && await readSeed(await open(seed, report), plan);
  if (seed || !seedColumn || !seedRow) {
    throw new InputError(
      "give either a seed, or both the first column and the first row of a matrix",
    );
  }
  return await readColumnAndRow(await open(seedColumn), await open(seedRow), plan);
}
