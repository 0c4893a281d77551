/** What may follow the samples of a WAV file. */
import { option } from "../../../base/options/spelling.ts";
import { commas } from "../../../base/words.ts";
import { HasHeader } from "../fault.ts";
import type { Decoder } from "../form.ts";

/** The bytes of an ID3 tag of version 1, which some programs put at the end. */
const TAG_BYTES = 128;

/**
 * Takes what follows `size` bytes of samples from byte `start`, and throws unless that is other chunks. Bytes that
 * are none may be samples that the header does not count, and must not be dropped unsaid.
 */
export function trailerCheck(start: number, size: number): Decoder {
  const refusal = (): Error =>
    new HasHeader(
      `its WAV header declares ${commas(size)} bytes of samples, but unknown bytes follow ` +
        "them. It may be two files joined, or it may have been written to a pipe. If " +
        `everything after the header is samples, read them with ${option("skipBytes", start)} ` +
        `and ${option("sampleBits")}.`,
    );
  let heading = "";
  let left = 0;
  let mayPad = size % 2 === 1;
  return {
    push(bytes) {
      for (let at = 0; at < bytes.length;) {
        const skipped = Math.min(left, bytes.length - at);
        left -= skipped;
        at += skipped;
        if (at === bytes.length) return;
        const byte = bytes[at++];
        if (!mayPad || byte !== 0) heading += String.fromCharCode(byte);
        mayPad = false;
        if (heading.length < 8) continue;
        left = [4, 5, 6, 7].reduce((sum, i) => sum + heading.charCodeAt(i) * 256 ** (i - 4), 0);
        if (heading.startsWith("TAG")) left = TAG_BYTES - 8;
        else if (!/^(?!RIFF)[A-Za-z_][\w ]{3}/.test(heading)) throw refusal();
        [heading, mayPad] = ["", left % 2 === 1];
      }
    },
    end() {
      if (heading || left) throw refusal();
    },
  };
}

/** Drops a last zero byte that only pads an odd number of whole frames, in a file that does not state its length. */
export function withoutPad(decoder: Decoder, frameBytes: number): Decoder {
  const last = new Uint8Array(1);
  let seen = 0;
  return {
    push(bytes) {
      if (bytes.length === 0) return;
      if (seen > 0) decoder.push(last);
      last[0] = bytes.at(-1)!;
      decoder.push(bytes.subarray(0, -1));
      seen += bytes.length;
    },
    end() {
      const isPad = last[0] === 0 && seen % 2 === 0 && (seen - 1) % frameBytes === 0;
      if (seen > 0 && !isPad) decoder.push(last);
      last.fill(0);
      decoder.end();
    },
  };
}
