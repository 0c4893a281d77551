/** The encoding that the start of a text shows, by its byte-order mark or by where its zeros are. */
export function encodingOf(head: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  const [a, b, c, d] = head;
  if (a === 0xff && b === 0xfe || a && b === 0 && c && d === 0) return "utf-16le";
  if (a === 0xfe && b === 0xff || a === 0 && b && c === 0 && d) return "utf-16be";
  return "utf-8";
}
