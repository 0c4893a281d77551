/** Works out a file's form from its start. Each reader but the raw one is loaded when it is needed. */
import { encodingOf } from "../../base/encoding.ts";
import { InputError } from "../../base/errors.ts";
import { option } from "../../base/options/spelling.ts";
import { binaryForm, rawForm } from "./binary.ts";
import { isNpy } from "./containers/npy_header.ts";
import { containerName, isWav, refuseContainer } from "./containers/signatures.ts";
import { type Form, formatOption } from "./form.ts";
import { HEAD_BYTES } from "./look_ahead.ts";
import type { ReadOptions } from "./options.ts";

/** The least data that tells the form of a file that has not ended. */
const FEWEST = 100;
/** A device may print a banner of this length and then pause, so a shorter text is not yet refused. */
const BANNER_BYTES = 2 ** 12;
/** A text with this share of characters that no text has is binary, unless its form is plain to see. */
const SOME_BINARY = 0.002;
/** With this share it is binary in any case. */
const MUCH_BINARY = 0.1;

const isEncoding = (wrapper: string): boolean => wrapper === "hex" || wrapper === "base64";

/** The share of characters that no text has. */
function binaryShare(text: string, wide: boolean): number {
  // Short lines with no control character are text, in whatever code page.
  const lines = text.split("\n").length;
  if (lines > 8 && lines > text.length / 200 && !/[^\t-\r -\uffff]/.test(text)) return 0;
  // deno-lint-ignore no-control-regex
  const fitting = wide ? /[\t-\r -\u07ff]+/g : /[^\x00-\x08\x0e-\x19\x1b-\x1f\x7f\ufffd]+/g;
  return text.replace(fitting, "").length / Math.max(1, text.length);
}

/** Small words look like UTF-16, so where samples are words it takes a byte-order mark. */
function textEncoding(head: Uint8Array, options: ReadOptions): ReturnType<typeof encodingOf> {
  const { sampleBits = 0, sampleBytes = 1, shift = 0, recordBytes } = options;
  if (sampleBits + shift <= 8 && sampleBytes === 1 && !recordBytes) return encodingOf(head);
  // A mark is also the word -257 or -2, so the text must go on in ASCII.
  return head[0] >= 0xfe && encodingOf(head.subarray(2)) === encodingOf(head)
    ? encodingOf(head)
    : "utf-8";
}

async function anyForm(
  head: Uint8Array,
  complete: boolean,
  options: ReadOptions,
): Promise<Form | undefined> {
  const { inputFormat: format = "auto" } = options;
  if (format === "raw") {
    const name = containerName(head);
    const doubt = name &&
      `it begins like ${name}, but ${formatOption(options, "raw")} takes its header and its ` +
        "storage for samples, so it may hold far less entropy than you claim. Leave out that " +
        "flag.";
    return { ...rawForm(options), doubt };
  }
  if (!complete && head.length < FEWEST) return undefined;
  refuseContainer(head);
  if (options.recordBytes && (isWav(head) || isNpy(head))) {
    throw new InputError(
      `its header already says what its rows are. Leave out ${option("recordBytes")}.`,
    );
  }
  if (format === "wav" || isWav(head)) {
    return (await import("./containers/wav.ts")).wavForm(head, complete, options);
  }
  if (format === "npy" || isNpy(head)) {
    return (await import("./containers/npy.ts")).npyForm(head, complete, options);
  }

  // A few bytes may look like text by chance.
  if (options.areBytes || options.wrappers?.some(isEncoding) && head.length < FEWEST) {
    return rawForm(options);
  }
  const encoding = textEncoding(head, options);
  const start = new TextDecoder(encoding).decode(head.subarray(0, 4096));
  const binary = binaryShare(start, encoding !== "utf-8");
  if (binary > MUCH_BINARY && format === "auto") {
    return binaryForm(head, complete || head.length >= HEAD_BYTES, options);
  }
  if (binary > MUCH_BINARY && format === "bits") return rawForm({ ...options, sampleBits: 1 });

  const mayBeBanner = !complete && head.length < BANNER_BYTES;
  const { surveyText, textForm } = await import("./text/form.ts");
  try {
    const found = await surveyText(head, encoding, complete, options);
    if (!found) return undefined;
    if (format === "auto" && found.alphabet === "unknown" && binary > SOME_BINARY && !found.table) {
      return mayBeBanner && binary < MUCH_BINARY / 2 ? undefined : binaryForm(head, true, options);
    }
    const seen = found.values.reduce((sum, row) => sum + row.length + 1, 0);
    return complete || seen >= FEWEST && !found.isAllWords ? textForm(found, options) : undefined;
  } catch (error) {
    if (!mayBeBanner || !(error instanceof InputError)) throw error;
  }
}

/** The form of a file that begins with `head`, or nothing if more must be seen. */
export async function detectForm(
  head: Uint8Array,
  complete: boolean,
  options: ReadOptions,
): Promise<Form | undefined> {
  const form = await anyForm(head, complete, options);
  if (form?.isRaw && options.column && !options.recordBytes) {
    throw new InputError(
      "it is raw bytes, which have no columns. Say how long a row is with " +
        `${option("recordBytes")}, or leave out ${option("column")}.`,
    );
  }
  return form;
}
