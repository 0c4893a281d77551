/**
 * A design from a file, and a one-bit extractor from a module: how they are opened, and what plan
 * they make.
 */
import { InputError } from "../../base/errors.ts";
import { option } from "../../base/options/spelling.ts";
import { extractorFor, extractorIn, loadModule, type ModuleFile } from "../../base/own_module.ts";
import { bytesOf } from "../../base/owned.ts";
import { hex } from "../../base/text_codes.ts";
import type { WeakDesign } from "../../base/types/parts.ts";
import {
  type AnyPlan,
  bitsPerSet,
  type DesignSpec,
  familyOf,
  hasTable,
  type ModulePlan,
  type Plan,
  setCountOf,
} from "../../base/types/plan.ts";
import { commas, counted } from "../../base/words.ts";
import { sharedWords } from "../../construction/designs/count_overlap.ts";
import { designOf, lacksModule, lacksTable } from "../../construction/plain/parts.ts";
import { assertHasDesign, assertSound, withDesign } from "../../construction/plan/assert_sound.ts";
import { neededEntropy } from "../../construction/plan/checks.ts";
import { planOf } from "../../construction/plan/make_plan.ts";
import { type ClaimedOptions, toRequest } from "../../construction/plan/options.ts";
import type { Supplies } from "../../engine/job.ts";
import { byteFileOf, type Input } from "../../io/formats/byte_file.ts";
import { ByteReader } from "../../io/formats/byte_reader.ts";
import { SetTable } from "../../io/stored/set_table.ts";
import { type Settings, warnerOf } from "../settings.ts";

/** A design as a file, or as sets that have been copied from a caller. */
export type GivenDesign = Input | SetTable;

/** What the call names. */
export interface OpenParts {
  readonly table?: SetTable;
  /** A file in the binary format, which holds a built-in design. */
  readonly binary?: ByteReader;
  /** Its code has not been run yet. */
  readonly module?: ModuleFile & { readonly sha256: string };
}

/** A plan, and what a job needs besides. */
export interface Supplied extends Supplies {
  readonly plan: AnyPlan;
}

/** Reads a design, and finds a module. The readers are loaded only now, to keep the start short. */
async function openParts(
  design: GivenDesign | undefined,
  { extractorModule }: Settings,
): Promise<OpenParts> {
  const module = extractorModule === undefined
    ? undefined
    : await (await import("../../io/files/module_file.ts")).findModule(String(extractorModule));
  if (!design || design instanceof SetTable) return { module, table: design };
  const reader = new ByteReader(byteFileOf(design, "design file").chunks);
  const { isDesignFile } = await import("../../io/stored/design_file.ts");
  if (await isDesignFile(reader)) return { module, binary: reader };
  const table = new SetTable();
  await (await import("../../io/stored/design_table.ts")).readDesignTable(
    reader,
    (set) => table.add(set),
  );
  table.assertWellFormed();
  return { module, table };
}

/** The same, with the module's code loaded. A stored plan must be for just that module. */
export async function loadParts(
  design: GivenDesign | undefined,
  options: Settings,
  stored?: AnyPlan,
): Promise<OpenParts> {
  if (design) assertHasDesign(stored?.extractor.kind ?? options.extractor ?? "rsh");
  const parts = await openParts(design, options);
  const { module } = parts;
  if (module && stored && familyOf(stored).module?.extractor.sha256 !== module.sha256) {
    throw new InputError(
      `the plan was not made for the module ${module.name}, or that file has changed. Make the plan again.`,
    );
  }
  if (module) await loadModule(module);
  return parts;
}

/** The plan that some options ask for, with the built-in design whose place a table will take. */
export function planWith(options: ClaimedOptions, { table, module }: OpenParts): AnyPlan {
  if (module && options.outputBits === undefined) {
    throw new InputError(
      `a module is told the error of one bit, which depends on the length of the output. Give that with ${
        option("outputBits")
      }.`,
    );
  }
  if (table && options.outputBits === undefined && !options.compat) {
    // The bits that `wide` takes from a set depend on the length of the output.
    const usual = options.extractor === "wide" ? planOf(options) : undefined;
    const width = usual && bitsPerSet(usual);
    const outputBits = Math.min(
      usual?.outputBits ?? Infinity,
      8 * Math.floor(table.rows * (width ?? 1) / 8),
    );
    options = { ...options, outputBits: outputBits || 8, width: width ?? options.width };
  }
  return planOf(
    options,
    module && ((m) => {
      const { log2Error, perBit } = toRequest(options);
      // This is the error per bit just as it follows from the plan, to the last digit.
      const ofBit = log2Error + (perBit ? Math.log2(m) : 0) - Math.log2(m);
      const { seedBits, requiredEntropy } = extractorIn(module, options.inputBits, ofBit);
      return { kind: "module", seedBits, requiredEntropy, sha256: module.sha256 };
    }),
  );
}

/** The first positions of the first rows, as many as a plan takes. */
function usedPart(table: SetTable, plan: Plan): Uint32Array {
  const [sets, t] = [setCountOf(plan), plan.design.setSize];
  if (table.rows < sets || table.setSize < t) {
    throw new InputError(
      `the design has ${counted(table.rows, "row")} of ${
        counted(table.setSize, "position")
      }, but the plan ` +
        `needs ${commas(sets)} of ${commas(t)}. Give a larger table${
          table.setSize < t ? "" : ", or ask for less output"
        }.`,
    );
  }
  const used = sharedWords(sets * t);
  for (let row = 0; row < sets; row++) used.set(table.set(row).subarray(0, t), row * t);
  return used;
}

/** Throws unless a table holds the sets of a plan's built-in design. */
function assertOwnSets(used: Uint32Array, plan: Plan): void {
  const { setCount, setSize, set } = designOf(plan);
  for (let row = 0; row < setCount; row++) {
    if (set(row).every((position, a) => position === used[row * setSize + a])) continue;
    throw new InputError(
      `the design is not the plan's, from set ${commas(row)} (row ${
        commas(row + 1)
      }) on. To use this table, make the plan with ${option("designFile")}.`,
    );
  }
}

/**
 * A plan with a table in the place of its design. The overlap is counted, whatever anyone says of
 * it.
 */
async function withTable(
  plan: Plan,
  table: SetTable,
  options: Settings,
): Promise<Supplied & { plan: Plan }> {
  const used = usedPart(table, plan);
  const { setSize } = plan.design;
  let [least, most] = [Infinity, 0];
  for (let i = 0; i < used.length; i++) {
    if (used[i] < least) least = used[i];
    if (used[i] > most) most = used[i];
  }
  const digest = crypto.subtle.digest("SHA-256", bytesOf(used).slice());
  const { countOverlap } = await import("../work/design_worker.ts");
  const counting = { ...options, onSlow: options.onCount };
  const overlap = await countOverlap(used, setSize, counting);
  const sha256 = hex(new Uint8Array(await digest));
  if (least > 0) {
    warnerOf(options)(
      "no set of the design holds the position 0. Positions are counted from 0, so if yours start at 1, subtract 1 from each.",
    );
  }
  const design = { kind: "table", sets: setCountOf(plan), setSize, overlap, sha256 } as DesignSpec;
  return { plan: { ...plan, version: 4, seedBits: most + 1, design }, table: used };
}

/**
 * The plan that some parts make of a plan from options, or a stored plan once they have been held
 * against it.
 */
export async function supplied(
  given: AnyPlan,
  { table, binary, module }: OpenParts,
  options: Settings,
  isStored: boolean,
): Promise<Supplied> {
  if (module) extractorFor(module, given as ModulePlan);
  if (binary) {
    const { loadStoredSets } = await import("../../io/stored/design_file.ts");
    return { plan: given, module, storedSets: await loadStoredSets(binary, withDesign(given)) };
  }
  if (!table) return { plan: given, module };
  const own = withDesign(given);
  if (!hasTable(own) && (isStored || own.profile !== "native")) {
    assertOwnSets(usedPart(table, own), own);
    return { plan: own, module };
  }
  const made = await withTable(own, table, options);
  let { plan } = made;
  const stated = ({ seedBits, design: { overlap, sha256 } }: Plan): string =>
    [seedBits, overlap, sha256].join();
  if (isStored && stated(plan) !== stated(own)) {
    throw new InputError(
      plan.design.sha256 === own.design.sha256
        ? `the plan is malformed: its table has an overlap of ${
          commas(plan.design.overlap)
        } and a seed of ${commas(plan.seedBits)} bits, but the plan says otherwise. Make it again.`
        : "the design is not the plan's, because their digests differ. Give the table that the plan was made with.",
    );
  }
  if (options.minEntropy === "needed") {
    plan = { ...plan, minEntropy: Math.min(plan.inputBits, Math.ceil(neededEntropy(plan))) };
  }
  assertSound(plan);
  return { plan, table: made.table, module };
}

/** Throws unless a job has all that its plan needs. */
export function assertSupplied(plan: AnyPlan, { table, module }: Supplies): void {
  if (hasTable(plan) && !table) throw lacksTable();
  if (familyOf(plan).module && !module) throw lacksModule();
}

/**
 * A copy of the sets that a caller gives as rows or as a design. Anything else is left for the
 * intake.
 */
export function copyOfSets(given: unknown): SetTable | undefined {
  const { set, setCount } = Array.isArray(given)
    ? { set: (i: number) => given[i] ?? [], setCount: given.length }
    : ArrayBuffer.isView(given)
    ? {} as WeakDesign
    : (given ?? {}) as WeakDesign;
  if (typeof set !== "function") return undefined;
  const table = new SetTable();
  for (let i = 0; i < setCount; i++) table.add(set.call(given, i));
  table.assertWellFormed();
  return table;
}
