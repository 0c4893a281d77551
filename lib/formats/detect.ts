/** Tells a file's form from its start. The readers of text and .npy are loaded when one is met. */
import { encodingOf } from "../support/encoding.ts";
import { InputError } from "../support/errors.ts";
import { type Form, formatFlag, type ReadOptions } from "./form.ts";
import { isNpy } from "./npy_header.ts";
import { rawForm } from "./samples.ts";

/** How much of a file is looked at, where that much is at hand. */
export const HEAD_BYTES = 2 ** 16;
/** The least data that tells the form of a file that has not ended. */
const FEWEST = 100;

/** The share of characters that no text has. */
function binaryShare(text: string, wide: boolean): number {
  // Short lines with no control character are text, in whatever code page.
  const lines = text.split("\n").length;
  if (lines > 8 && lines > text.length / 200 && !/[^\t-\r -\uffff]/.test(text)) return 0;
  // deno-lint-ignore no-control-regex
  const fitting = wide ? /[\t-\r -\u07ff]+/g : /[^\x00-\x08\x0e-\x19\x1b-\x1f\x7f\ufffd]+/g;
  return text.replace(fitting, "").length / Math.max(1, text.length);
}

function binaryForm(head: Uint8Array, complete: boolean, options: ReadOptions): Form | undefined {
  if (options.sampleBits || head.some((byte) => byte > 1)) return rawForm(options);
  if (!head.includes(1)) {
    return complete || head.length >= HEAD_BYTES ? rawForm(options) : undefined;
  }
  const flag = formatFlag(options);
  const unpacked = options.role === "input" ? "--sample-bits 1" : `${flag} bits`;
  throw new InputError(
    `every byte is 0 or 1; say ${unpacked} for one bit a byte, or ${flag} raw for eight`,
  );
}

async function anyForm(
  head: Uint8Array,
  complete: boolean,
  options: ReadOptions,
): Promise<Form | undefined> {
  const { format = "auto", sampleBits = 0 } = options;
  if (format === "raw") return rawForm(options);
  if (!complete && head.length < FEWEST) return undefined;
  if (format === "npy" || format === "auto" && isNpy(head)) {
    const { npyForm } = await import("./npy.ts");
    return complete || head.length >= 512 ? npyForm(head, options) : undefined;
  }

  // Small two-byte samples look like UTF-16, so with those it takes a byte-order mark.
  const encoding = sampleBits > 8 && head[0] < 0xfe ? "utf-8" : encodingOf(head);
  const binary = binaryShare(
    new TextDecoder(encoding).decode(head.subarray(0, 4096)),
    encoding !== "utf-8",
  );
  if (binary > 0.1 && format === "auto") return binaryForm(head, complete, options);
  if (binary > 0.1 && format === "bits") return rawForm({ ...options, sampleBits: 1 });

  const [{ survey }, { textKind }, { textForm }] = await Promise.all([
    import("./text/survey.ts"),
    import("./text/kind.ts"),
    import("./text/form.ts"),
  ]);
  const found = survey(
    new TextDecoder(encoding).decode(head, { stream: !complete }),
    complete,
    options.column,
  );
  if (!complete && found.rows.reduce((sum, row) => sum + row.length + 1, 0) < FEWEST) {
    return undefined;
  }
  if (format === "auto" && found.alphabet === "unknown" && binary > 0.002 && !options.column) {
    return rawForm(options);
  }
  return textForm(format === "auto" ? textKind(found, options) : format, found, encoding, options);
}

/** The form of a file that begins with `head`, or nothing if more must be seen. */
export async function detectForm(
  head: Uint8Array,
  complete: boolean,
  options: ReadOptions,
): Promise<Form | undefined> {
  const form = await anyForm(head, complete, options);
  // Only binary forms have a fixed size.
  if (form?.bitsIn && options.column) {
    throw new InputError("it is not text, so it has no columns; leave out --column");
  }
  return form;
}
