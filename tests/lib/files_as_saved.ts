/** Ways to save bits, and to read them back. */
import { npyHeader } from "../../lib/io/formats/containers/npy_header.ts";
import { decode } from "../../lib/io/formats/decode.ts";
import { joinBytes } from "../../lib/base/bits.ts";
import { bitText, chunked } from "../support.ts";

export const utf8 = (text) => typeof text === "string" ? new TextEncoder().encode(text) : text;
export const utf16 = (text) =>
  new Uint8Array(Uint16Array.from(text, (c) => c.charCodeAt(0)).buffer);
export const swapped = (bytes) => bytes.map((_, i) => bytes[i ^ 1]);
export const wrap = (text, width, end = "\n") =>
  text.replace(new RegExp(`.{1,${width}}`, "g"), `$&${end}`);
export const npy = (type, array, shape = [array.length]) =>
  joinBytes([npyHeader(type, shape), new Uint8Array(array.buffer)]);
export const turned = (value, width) =>
  parseInt([...value.toString(2).padStart(width, "0")].reverse().join(""), 2);

export async function read(file, options = {}, size = 1e6) {
  const { chunks } = await decode(chunked(utf8(file), size), { role: "input", ...options });
  let text = "";
  for await (const { bytes, bits } of chunks) text += bitText(bytes, bits);
  return text;
}
