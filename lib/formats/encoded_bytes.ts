/** Hex and base64 encode bytes, which are then read as a binary file would be. */
import { InputError } from "../support/errors.ts";
import { rawForm } from "./binary.ts";
import { BitWriter } from "./bit_writer.ts";
import type { Form } from "./form.ts";
import type { ReadOptions } from "./options.ts";

/** The bytes that the start of a text encodes, up to any fault. */
export function encodedStart(form: Form, head: Uint8Array): Uint8Array {
  const out = new BitWriter();
  try {
    form.decoder!(out).push(head);
  } catch (error) {
    // The reader meets the fault again, after the bits that come before it.
    if (!(error instanceof InputError)) throw error;
  }
  return out.take().bytes;
}

/** The form of the samples in the bytes that a text encodes. */
export function samplesWithin(text: Form, options: ReadOptions): Form {
  const raw = rawForm(options);
  if (!raw.decoder) return text;
  return {
    ...text,
    name: text.name.replace(/^\w+/, (notation) => `${notation} of ${raw.name}`),
    sampleBits: raw.sampleBits,
    decoder(out) {
      const bytes = new BitWriter();
      const [outer, inner] = [text.decoder!(bytes), raw.decoder!(out)];
      return {
        account: outer.account,
        push(chunk) {
          try {
            outer.push(chunk);
          } finally {
            inner.push(bytes.take().bytes);
          }
        },
        end() {
          outer.end();
          if (bytes.dropPartByte()) {
            throw new InputError("it ends with half a byte. It may have been cut short.");
          }
          inner.push(bytes.take().bytes);
          inner.end();
          bytes.clear();
        },
      };
    },
  };
}
