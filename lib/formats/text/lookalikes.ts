/** Texts that would pass for hex or base64, and give bits that the source never held. */
import { InputError } from "../../support/errors.ts";

const OFFSET = /^\s*(?:0x)?([\da-f]{4,16})(:?)(?:\s|$)/i;
const MOST_BYTES_A_LINE = 256;

/** Throws if lines begin with offsets that count up from near zero, as xxd, hexdump and od print. */
export function refuseDump(text: string): void {
  const lines = text.split(/\r\n?|\n/, 64).filter((line) => line.trim() && line.trim() !== "*");
  const found = lines.flatMap((line) => OFFSET.exec(line) ? [OFFSET.exec(line)!] : []);
  const full = found.filter((match) => match.input.trim().length > match[0].trim().length + 1);
  if (found.length < 2 || full.length === 0 || full.length < (lines.length - 4) / 2) return;
  const [, first, colon] = found[0];
  if (!colon && !first.startsWith("00")) return;
  const countsUp = (radix: number): boolean => {
    const offsets = full.map((match) => parseInt(match[1], radix));
    const steps = offsets.slice(1).map((offset, i) => offset - offsets[i]);
    if (steps.length === 0) return offsets[0] === 0 && found.length === 2;
    const least = Math.min(...steps);
    // An index that counts the lines is a column of a table. Equal lines that are left out make gaps.
    return least >= (colon ? 1 : 2) && least <= MOST_BYTES_A_LINE &&
      steps.every((step) => step % least === 0);
  };
  if (![16, 8, 10].some(countsUp)) return;
  throw new InputError(
    "it is a dump with offsets, as xxd, hexdump and od print; give the original file, or " +
      (colon ? "turn it back with xxd -r" : "dump that again with xxd -p"),
  );
}

/** Throws if a text that seems base64 has letters of one case only. Real base64 soon has both. */
export function refuseBase32(rows: readonly string[]): void {
  const text = rows.join("").replace(/[\s="'[\],]/g, "");
  if (!/^([A-Z\d]+|[a-z\d]+)$/.test(text)) return;
  // The base64 of a sparse source is mostly A, and needs longer to show a small letter.
  const telling = text.replace(/a/gi, "").length;
  if (telling < 128 && (telling < 24 || new Set(text).size < 14)) return;
  throw new InputError(
    "its letters are all of one case, so it is base32 or the like, and not base64; " +
      "decode it first, as in: base32 -d FILE | trevisan ...",
  );
}
