/**
 * Bytes as hex and as base64. `deno task package` puts the library's code in the place of this
 * module, so that a web page needs no entry for it in its import map.
 */
import { base64 as base64Code, hex as hexCode } from "@scure/base";

/** Bytes in hex. */
export const hex: (bytes: Uint8Array) => string = hexCode.encode;

/** Bytes in base64. */
export const base64: (bytes: Uint8Array) => string = base64Code.encode;
