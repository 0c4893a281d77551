/** One request while it is served: its warnings, its replies, and what must be cleared afterwards. */
import type { Output } from "../../../lib/io/files/output.ts";
import type { StdinReader } from "../../../lib/io/files/stdin_reader.ts";
import { jsonText, warn } from "../../terminal/text.ts";

/** The fields of a reply. */
export type Reply = Record<string, unknown> & {
  seed?: Uint8Array;
  output?: Uint8Array;
  encoded?: Uint8Array;
};

/** What a command needs to talk to its client. */
export class Exchange {
  readonly stdin: StdinReader;
  /** The bytes to clear once the last reply has been sent. */
  readonly secrets: Uint8Array[] = [];
  id: unknown;
  /** Set for a request with a command. Its replies hold the warnings, and their bytes follow the line. */
  warnings?: string[];
  /** Set once no other request can follow. */
  isLast = false;
  readonly #output: Output;

  constructor(stdin: StdinReader, output: Output) {
    this.stdin = stdin;
    this.#output = output;
  }

  readonly warn = (message: string): void =>
    this.warnings ? void this.warnings.push(message) : warn(message);

  send({ seed, output, encoded, ...fields }: Reply): void {
    const warnings = this.warnings?.splice(0);
    const field = (bytes?: Uint8Array): unknown =>
      bytes && (warnings ? { bytes: bytes.length } : bytes.toBase64());
    const json = jsonText({
      id: this.id,
      ...fields,
      warnings,
      seed: field(seed),
      output: field(output),
      encoded: field(encoded),
    });
    const line = new TextEncoder().encode(`${json}\n`);
    try {
      for (const piece of warnings ? [line, seed, output, encoded] : [line]) {
        if (piece) this.#output.writeNow(piece);
      }
    } finally {
      for (const secret of [line, seed, output, encoded]) secret?.fill(0);
    }
  }

  /** Clears what the request has left. */
  clear(): void {
    for (const bytes of this.secrets) bytes.fill(0);
  }
}
