/**
 * The binary design file (docs/formats.md). Every block's sets are the first sets of the longest block
 * moved along the seed, so it holds that block alone.
 */
import { InputError } from "../../base/errors.ts";
import { hex } from "../../base/text_codes.ts";
import { MAX_PLAN_BYTES, MAX_PLANNED_BITS, MAX_SET_SIZE } from "../../base/types/limits.ts";
import { FIELD_KINDS, type Plan, TOOLS } from "../../base/types/plan.ts";
import { commas, counted } from "../../base/words.ts";
import { tools } from "../../construction/compat/conventions.ts";
import { native } from "../../construction/compat/native.ts";
import { designWithBlocks } from "../../construction/designs/blocks.ts";
import { PolynomialDesign, setValues } from "../../construction/designs/sets.ts";
import { designOf } from "../../construction/plain/parts.ts";
import type { ByteReader } from "../formats/byte_reader.ts";
import { assertDesignFits, setBatches } from "./set_table.ts";

const MAGIC = new TextEncoder().encode("TRVDSGN\n");
const VERSION = 1;
const DIGEST_BYTES = 32;

interface Digest {
  update(bytes: Uint8Array): void;
  digest(): Uint8Array;
}

/** SHA-256 of a stream, which the Web's own cannot do. It is asked for at run time, so that no page imports it. */
function sha256(): Digest {
  const { process } = globalThis as {
    process?: { getBuiltinModule?(name: string): { createHash(name: string): Digest } };
  };
  if (process?.getBuiltinModule) {
    return process.getBuiltinModule("node:crypto").createHash("sha256");
  }
  throw new InputError(
    "a binary design file cannot be checked on this platform. Export it as CSV or .npy.",
  );
}

const refusal = (fault: string): Error =>
  new InputError(`the design file ${fault}. Make it again with trevisan design.`);

/** The number of sets that a design's file holds. */
export function storedSetCount({ definition }: PolynomialDesign): number {
  return definition.spec.blocks.reduce((most, size) => Math.max(most, size));
}

function headerOf({ definition: { profile, spec } }: PolynomialDesign): string {
  const { field, order, setSize, blocks } = spec;
  return JSON.stringify({ profile, field, order, setSize, blocks });
}

/** The design that a header describes, unless it is not one that we would have written. */
function parseHeader(text: string): PolynomialDesign | undefined {
  const isWhole = (value: number, most: number): boolean =>
    Number.isInteger(value) && value >= 1 && value <= most;
  try {
    const { profile, field, setSize, blocks } = JSON.parse(text);
    const isValid = ["native", ...TOOLS].includes(profile) && FIELD_KINDS.includes(field) &&
      isWhole(setSize, MAX_SET_SIZE) && blocks.length > 0 &&
      blocks.every((size: number) => isWhole(size, MAX_PLANNED_BITS));
    if (!isValid) return undefined;
    // The kind only says how the sizes of the blocks were chosen, and the file has those sizes.
    const spec = designWithBlocks({ kind: "tight", field, setSize }, blocks);
    const convention = profile === "native" ? native : tools[profile as keyof typeof tools];
    const design = new PolynomialDesign({ spec, profile, convention });
    return headerOf(design) === text ? design : undefined;
  } catch {
    return undefined;
  }
}

const valueArray = (design: PolynomialDesign): Uint8ArrayConstructor | Uint16ArrayConstructor =>
  design.definition.spec.order <= 256 ? Uint8Array : Uint16Array;

const valuesIn = ({ definition }: PolynomialDesign): (set: number) => number[] =>
  setValues(definition.spec, definition.convention);

/** Whether a file begins like a design file. */
export async function isDesignFile(reader: ByteReader): Promise<boolean> {
  const head = await reader.peek(MAGIC.length);
  return MAGIC.every((byte, i) => head[i] === byte);
}

/** The bytes of a design's file. */
export function* writeDesignFile(design: PolynomialDesign): Generator<Uint8Array> {
  const t = design.setSize;
  assertDesignFits(storedSetCount(design), t);
  const digest = sha256();
  const header = new TextEncoder().encode(headerOf(design));
  const hashed = (bytes: Uint8Array): Uint8Array => (digest.update(bytes), bytes);
  const valuesOf = valuesIn(design);
  yield* [MAGIC, new Uint8Array(Uint32Array.of(VERSION, header.length).buffer), header].map(hashed);
  for (const { first, count } of setBatches(storedSetCount(design), t)) {
    const values = new (valueArray(design))(count * t);
    for (let i = 0; i < count; i++) values.set(valuesOf(first + i), i * t);
    yield hashed(new Uint8Array(values.buffer));
  }
  yield digest.digest();
}

/** Throws unless the file of one design holds all the sets of another. */
function assertServes(stored: PolynomialDesign, wanted: PolynomialDesign): void {
  const traitsOf = ({ setSize, definition: { profile, spec } }: PolynomialDesign): string[] => [
    `the profile ${profile}`,
    `the field ${spec.field}`,
    `sets of ${counted(setSize, "position")}`,
  ];
  const [has, needs] = [traitsOf(stored), traitsOf(wanted)];
  const differences = has.flatMap((trait, i) =>
    trait === needs[i] ? [] : `it has ${trait}, but the plan has ${needs[i]}`
  );
  if (storedSetCount(stored) < storedSetCount(wanted)) {
    differences.push(
      `it holds ${counted(storedSetCount(stored), "set")}, but the plan's longest block has ` +
        `${commas(storedSetCount(wanted))}`,
    );
  }
  if (differences.length > 0) throw refusal(`was made for another plan: ${differences.join("; ")}`);
}

/**
 * Reads a whole file, and gives the design that it describes. A checksum does not show that the sets are the
 * ones that the bound is about, so each is also compared with its definition.
 *
 * @param wanted A design whose sets the file must hold.
 * @param onSet Is given each set's values. They are known to be right only once this has returned.
 */
export async function readDesignFile(
  reader: ByteReader,
  wanted?: PolynomialDesign,
  onSet?: (index: number, values: ArrayLike<number>) => void,
): Promise<PolynomialDesign> {
  const digest = sha256();
  const take = async (count: number): Promise<Uint8Array<ArrayBuffer>> => {
    const bytes = await reader.read(count);
    if (bytes.length < count) throw refusal("is cut short");
    digest.update(bytes);
    return bytes.slice();
  };

  if (!await isDesignFile(reader)) {
    throw new InputError(
      "the design file is not in the binary format, which is the only one that extraction takes. " +
        "A table in CSV or .npy is for other programs and for verify. Save the design with trevisan design --format binary.",
    );
  }
  const [, , version, headerLength] = new Uint32Array((await take(16)).buffer);
  if (version !== VERSION) {
    throw refusal(`has format version ${version}, and this release reads ${VERSION}`);
  }
  const design = headerLength <= MAX_PLAN_BYTES &&
    parseHeader(new TextDecoder().decode(await take(headerLength)));
  if (!design) throw refusal("has a damaged header");
  if (wanted) assertServes(design, wanted);

  const t = design.setSize;
  const Values = valueArray(design);
  const valuesOf = valuesIn(design);
  let foreign: number | undefined;
  for (const { first, count } of setBatches(storedSetCount(design), t)) {
    const batch = new Values((await take(count * t * Values.BYTES_PER_ELEMENT)).buffer);
    for (let i = 0; i < count; i++) {
      const values = batch.subarray(i * t, (i + 1) * t);
      if (valuesOf(first + i).some((value, a) => value !== values[a])) foreign ??= first + i;
      onSet?.(first + i, values);
    }
  }
  const rest = await reader.read(DIGEST_BYTES + 1);
  if (rest.length < DIGEST_BYTES) throw refusal("is cut short");
  if (hex(rest) !== hex(digest.digest())) throw refusal("is damaged: its checksum is wrong");
  if (foreign !== undefined) {
    throw refusal(`is wrong: set ${commas(foreign)} is not the one that the design defines`);
  }
  return design;
}

/** The stored sets of a plan, as the engine takes them: every q-th, of which the others are shifts. */
export async function loadStoredSets(reader: ByteReader, plan: Plan): Promise<Uint16Array> {
  const { setSize: t, order: q } = plan.design;
  const design = designOf(plan);
  const sets = storedSetCount(design);
  assertDesignFits(sets, t);
  const kept = new Uint16Array(new SharedArrayBuffer(2 * t * Math.ceil(sets / q)));
  await readDesignFile(reader, design, (i, values) => {
    if (i < sets && i % q === 0) kept.set(values, i / q * t);
  });
  return kept;
}
