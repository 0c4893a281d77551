/**
 * A simulated noise source to try things on: independent bits, a quarter of them ones, so 0.415 bits
 * of min-entropy a bit if the system's generator were perfect. Writes BYTES (default 16,384) to
 * standard output.
 */
const total = Number(Deno.args[0] ?? 16384);
if (!(total >= 0)) {
  console.error("Give the number of bytes, or Infinity.");
  Deno.exit(2);
}
if (Deno.stdout.isTerminal()) {
  console.error("These are raw bytes; send them to a file or a pipe.");
  Deno.exit(2);
}

function* pieces(): Generator<Uint8Array> {
  for (let left = total; left > 0; left -= 65536) {
    const draw = (): Uint8Array => crypto.getRandomValues(new Uint8Array(Math.min(left, 65536)));
    const other = draw();
    yield draw().map((byte, i) => byte & other[i]);
  }
}

console.error("Simulated source: a quarter of the bits are ones. Not for real keys.");
await ReadableStream.from(pieces()).pipeTo(Deno.stdout.writable).catch((error) => {
  if (!(error instanceof Deno.errors.BrokenPipe)) throw error;
});
