/**
 * gzip, as a stream. `DecompressionStream` stops at the second member of a file, which appending to
 * one or joining two makes, so this takes the runtime's zlib.
 */
import { Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { InputError } from "../../support/errors.ts";
import { messageOf } from "../../support/words.ts";

/** The unpacked bytes. Each member's checksum is tested at its end. */
export async function* gunzip(input: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array, void> {
  async function* copies(): AsyncGenerator<Uint8Array> {
    for await (const bytes of input) yield bytes.slice();
  }
  const unpacker = createGunzip({ chunkSize: 2 ** 18 });
  const packed = Readable.from(copies(), { objectMode: false });
  packed.on("error", (error) => unpacker.destroy(error)).pipe(unpacker);
  try {
    for await (const bytes of unpacker) {
      const plain = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
      yield plain;
      plain.fill(0);
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `its gzip data is damaged or cut short (${messageOf(error)}); copy it again`,
    );
  } finally {
    packed.destroy();
  }
}
