/** Binary files that were once treated as text. Their bytes are no longer those of the source. */
import { InputError } from "../../../base/errors.ts";

/** So many characters beyond ASCII cannot all be well-formed by chance. */
const TELLING_CHARACTERS = 32;

/** The high bytes of the characters that the code pages of a Windows console have. */
const CONSOLE_PAGES = [0x00, 0x01, 0x02, 0x03, 0x04, 0x20, 0x21, 0x22, 0x23, 0x25];

function isConsoleText(head: Uint8Array): boolean {
  if (head[0] !== 0xff || head[1] !== 0xfe) return false;
  const codes = [...new TextDecoder("utf-16le").decode(head, { stream: true })].map((text) =>
    text.charCodeAt(0)
  );
  return codes.length >= TELLING_CHARACTERS &&
    3 * codes.filter((code) => code < 128).length > codes.length &&
    codes.every((code) => code === 0xfffd || CONSOLE_PAGES.includes(code >> 8));
}

function isUtf8Text(head: Uint8Array): boolean {
  try {
    const text = new TextDecoder("utf-8", { fatal: true }).decode(head, { stream: true });
    return text.replace(/\p{ASCII}/gu, "").length >= TELLING_CHARACTERS;
  } catch {
    return false;
  }
}

/** Throws if a file that does not read as text has nonetheless been through a text encoding. */
export function refuseDamage(head: Uint8Array): void {
  const start = head.subarray(0, 4096);
  if (isConsoleText(start)) {
    throw new InputError(
      "it is binary data that was turned into UTF-16 text, as the > of Windows PowerShell does. That changes the bytes. " +
        "Record it again, and let the program write the file itself or redirect its output in cmd.exe.",
    );
  }
  if (isUtf8Text(start)) {
    throw new InputError(
      "it is binary data that was saved as UTF-8 text. That changes the bytes. " +
        'Save it again in binary mode, as with open(name, "wb") in Python.',
    );
  }
}
