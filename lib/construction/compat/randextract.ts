import { InputError } from "../../base/errors.ts";
import { option } from "../../base/options/spelling.ts";
import type { Tool } from "../../base/types/convention.ts";
import { designWithBlocks } from "../designs/blocks.ts";
import { logBitError } from "../extractors/error.ts";
import { paperFieldBits, rshSpec } from "../extractors/rsh.ts";
import { native } from "./native.ts";

/** The Python package randextract, given 2l as its one-bit seed length. */
export const randextract: Tool = {
  ...native,
  blockBits: (_, q) => q * q,
  position: (a, value, q) => value * q + a,
  design: "basic",
  field: "gfp",

  choose(request) {
    const m = request.outputBits;
    if (m === undefined) {
      throw new InputError(
        `the program that you chose with ${option("compat")} needs an output length. Give ` +
          `one with ${option("outputBits")}.`,
      );
    }
    const l = paperFieldBits(request.inputBits, logBitError(request, m));
    return {
      outputBits: m,
      extractor: rshSpec(l),
      design: designWithBlocks({ kind: this.design, field: this.field, setSize: 2 * l }, [m]),
    };
  },
};
