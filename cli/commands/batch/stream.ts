/**
 * The command `stream` (docs/batch.md). The client sends chunks of the source, and asks for each piece of the
 * output. It may be only a few megabytes ahead, so its lines are always read at once and none waits behind a chunk.
 */
import { TrevisanError } from "../../../lib/base/errors.ts";
import { Mailbox } from "../../../lib/base/mailbox.ts";
import { Feed } from "../../../lib/base/owned.ts";
import { MAX_REQUEST_BYTES } from "../../../lib/base/types/limits.ts";
import { ClosedPipe, WriteError } from "../../../lib/io/files/output.ts";
import type { SampleArray } from "../../../lib/io/formats/arrays.ts";
import type { GivenSource } from "../../../lib/run/inputs/source.ts";
import { assertPullable, OutputPieces } from "../../../lib/run/output_pieces.ts";
import type { Reporter } from "../../../lib/run/reporter.ts";
import { outcomeOf } from "../../terminal/exit.ts";
import type { Exchange } from "./exchange.ts";
import { arrayOf } from "./inputs.ts";
import { withRun } from "./recorded_run.ts";
import { type Attached, attachedOf, LostPlace, parse, roomFor } from "./request.ts";
import type { Server } from "./server.ts";

/** The client is told how much of the source was taken, whenever that has grown by so many bytes. */
const TAKEN_BYTES = 2 ** 20;
/** A chunk counts as at least this long, so that the number of waiting chunks has a limit too. */
const LEAST_CHUNK_BYTES = 2 ** 10;

/** What the client has sent, and not yet been served. */
class Client {
  readonly chunks = new Mailbox<Attached | "failed">(Infinity);
  /** One for each piece of the output that it has asked for. It closes when the client wants no more. */
  readonly wishes = new Mailbox<true>(Infinity);
  /** Set if the client sent something that is not understood. */
  fault?: unknown;
  onLeave?: () => void;
  readonly #exchange: Exchange;
  #taken = 0;
  #told = 0;

  constructor(exchange: Exchange) {
    this.#exchange = exchange;
    this.#listen().catch((error) => this.fault = error).finally(() => {
      this.onLeave?.();
      this.wishes.close();
      this.chunks.put("failed");
    });
  }

  async #listen(): Promise<void> {
    const { stdin } = this.#exchange;
    for (let line; (line = await stdin.meanwhile(stdin.line(MAX_REQUEST_BYTES)));) {
      const { say, chunk } = parse(line) ?? {};
      if (say === "close") return;
      if (say === "next") this.wishes.put(true);
      else if (say === "end") this.chunks.close();
      else if (say === "failed") this.chunks.put(say);
      else {
        const data = roomFor("chunk", (chunk as { bytes?: unknown })?.bytes);
        if (await stdin.meanwhile(stdin.fill(data)) < data.length) return;
        this.chunks.put(attachedOf("chunk", chunk, data));
      }
    }
  }

  /** Sends a reply. A client that no longer listens has left, which is no failure of the run. */
  send(reply: Parameters<Exchange["send"]>[0]): void {
    try {
      this.#exchange.send(reply);
    } catch (error) {
      if (error instanceof ClosedPipe) this.onLeave?.();
      throw error;
    }
  }

  /** The next chunk, or nothing after the last. */
  async take(): Promise<Attached | undefined> {
    const chunk = (await this.chunks.take())?.item;
    if (chunk === "failed") throw this.fault ?? new TrevisanError("the source failed.");
    this.#taken += chunk ? Math.max(LEAST_CHUNK_BYTES, chunk.data.length) : 0;
    if (this.#taken - this.#told >= TAKEN_BYTES) {
      this.send({ taken: this.#told = this.#taken });
    }
    return chunk;
  }

  /** The chunks as a source. The first says whether they are arrays or the bytes of a file. */
  async source(): Promise<GivenSource> {
    const first = await this.take();
    const take = this.take.bind(this);
    async function* all(): AsyncGenerator<SampleArray> {
      for (let chunk = first; chunk; chunk = await take()) {
        if (!chunk.type !== !first!.type || chunk.bits !== undefined) {
          throw new LostPlace(
            "the chunks of a stream must be all arrays or all bytes. Give only one kind.",
          );
        }
        yield arrayOf(chunk);
        chunk.data.fill(0);
      }
    }
    return first?.type ? { arrays: new Feed(all()) } : new Feed(all());
  }
}

/** Replies with the plan and the seed, then with each piece of the output, and last with the end or an error. */
export const stream: Server = async (request, inputs, given, exchange) => {
  exchange.isLast = true;
  const options = { ...given, stream: true, outputFormat: given.outputFormat ?? "raw" };
  assertPullable(options);
  const client = new Client(exchange);
  const source = (): Promise<GivenSource> => request.source ? inputs.source() : client.source();
  let last: Reporter | undefined;
  try {
    await withRun(request, inputs, options, exchange, source, async ({ run, reporter, file }) => {
      const report = last = await reporter!;
      client.onLeave = () => run.stop({ error: client.fault });
      file?.keepCurrent();
      client.send({ plan: run.plan, report: report(), seed: new Uint8Array(run.seed.bytes) });
      const pieces = new OutputPieces(run, options.outputFormat);
      for (let isFirst = true; await client.wishes.take(); isFirst = false) {
        const output = await pieces.next();
        if (!output) return;
        if (isFirst) file?.saveNow();
        client.send({ report: report(), output });
      }
      if (client.fault) throw client.fault;
    });
  } catch (error) {
    const report = last?.();
    // Work that the client has called off fails, but that is no failure of the stream.
    if (report?.outcome !== "interrupted" || error instanceof WriteError) {
      return { error: outcomeOf(error), report };
    }
  }
  return { end: true, report: last!() };
};
