/** Opens the inputs of a request, and lets go of them afterwards. */
import * as v from "valibot";
import { InputError } from "../../../lib/base/errors.ts";
import { assertCompatible } from "../../../lib/base/given_options.ts";
import { asOwned, type Owned } from "../../../lib/base/owned.ts";
import { openFile } from "../../../lib/io/files/input_file.ts";
import { assertDistinctRoles, isStdin, ROLES } from "../../../lib/io/files/paths.ts";
import { readPlanBytes } from "../../../lib/io/files/stored.ts";
import { ARRAY_TYPES, type SampleArray } from "../../../lib/io/formats/arrays.ts";
import { BitSource } from "../../../lib/io/formats/bit_source.ts";
import type { ByteFile } from "../../../lib/io/formats/byte_file.ts";
import { decodeStored } from "../../../lib/io/stored/parse_plan.ts";
import { shaped } from "../../../lib/io/stored/shaped.ts";
import { assertUnread } from "../../../lib/run/inputs/packed_bytes.ts";
import type { SeedFiles } from "../../../lib/run/inputs/read_seed.ts";
import type { GivenSource } from "../../../lib/run/inputs/source.ts";
import type { Options } from "./options.ts";
import { ADVICE, type Attached, type InputName, INPUTS, type Request } from "./request.ts";

function assertNamedFile(path: string): void {
  if (isStdin(path)) {
    throw new InputError("standard input carries the requests. Give the name of a file.");
  }
}

/** Some bytes as the typed array that they are said to be. */
export function arrayOf({ data, type = "u1" }: Attached): Owned<SampleArray> {
  const Type = ARRAY_TYPES[type];
  return asOwned(new Type(data.buffer, data.byteOffset, data.length / Type.BYTES_PER_ELEMENT));
}

/** The inputs of one request. */
export class Inputs {
  readonly #request: Request;
  readonly #options: Options;
  readonly #opened: ByteFile[] = [];

  constructor(request: Request, options: Options) {
    this.#request = request;
    this.#options = options;
  }

  /** Refuses one file in two roles. */
  assertDistinct(): void {
    const request = this.#request;
    const paths = INPUTS.map((name) => [name, (request[name] as { path?: string })?.path]);
    assertDistinctRoles({ ...Object.fromEntries(paths), plan: request.planFile }, {
      report: this.#options.report,
    });
  }

  async #open(name: InputName, path: string): Promise<ByteFile> {
    assertNamedFile(path);
    this.#opened.push(await openFile(path, ROLES[name]));
    return this.#opened.at(-1)!;
  }

  /** A seed, an output or a design: as a file that is still to be read, or as bits that need no reading. */
  async file(name: InputName): Promise<ByteFile | Owned | BitSource | undefined> {
    const given = this.#request[name];
    if (!given || "path" in given) return given && await this.#open(name, given.path);
    if (given.type) {
      throw new InputError(`the ${ROLES[name]} must be bits or a file, and not samples. ${ADVICE}`);
    }
    if (given.bits === undefined || name === "designFile") return given.data;
    const [role, options] = [name === "extracted" ? name : "seed", this.#options];
    const names = [`${role}Format`, `${role}BitOrder`, `${role}WordBytes`] as const;
    assertUnread(
      ROLES[name],
      Object.fromEntries(names.map((each) => [each, options[each as keyof Options]])),
    );
    return BitSource.of({ bytes: given.data, bits: given.bits });
  }

  /** The three ways to give a seed. */
  async seedFiles(): Promise<SeedFiles> {
    return {
      seed: await this.file("seed"),
      seedColumn: await this.file("seedColumn"),
      seedRow: await this.file("seedRow"),
    };
  }

  /** The source, or the recording of noise. */
  async source(name: "source" | "noise" = "source"): Promise<GivenSource> {
    const given = this.#request[name];
    if (!given) throw new InputError("the request has no source. Give one.");
    if ("path" in given) return await this.#open(name, given.path);
    if (given.type) return { arrays: arrayOf(given) };
    if (given.bits === undefined) return given.data;
    return {
      packed: { bytes: given.data, bits: given.bits },
      areSingleBits: given.areSingleBits,
    };
  }

  /** A whole plan or a report, if the request has one. */
  async plan(): Promise<string | Uint8Array | undefined> {
    const { plan, planFile, command } = this.#request;
    if (plan && planFile !== undefined) {
      throw new InputError("a request cannot have both plan and planFile. Give only one.");
    }
    if (planFile !== undefined) {
      assertNamedFile(planFile);
      return await readPlanBytes(planFile);
    }
    if (!plan && !command) {
      throw new InputError(`the request is malformed: plan is missing. ${ADVICE}`);
    }
    if (!plan?.format) return undefined;
    const text = JSON.stringify(plan);
    assertCompatible({ ...this.#options, plan, ...command === "verify" && { layout: undefined } });
    if (command === "verify") return text;
    const { report, unknown: [unknown] } = decodeStored(text);
    if (report && !command) {
      throw new InputError(
        "the plan is a report. Send only its plan field, and send the source as the bits that the report's run read.",
      );
    }
    shaped(v.strictObject({}), unknown ? { [`plan.${unknown}`]: 0 } : {}, "request", ADVICE);
    return text;
  }

  close(): void {
    for (const file of this.#opened.splice(0)) file.close!();
  }
}
