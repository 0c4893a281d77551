/** Answers one request of `batch`. */
import type { StdinReader } from "../../../lib/files/mod.ts";
import type { ResourceFlags } from "../../flags/work.ts";
import { outcomeOf } from "../../terminal/exit.ts";
import { jsonText, messages } from "../../terminal/text.ts";
import { optionsOf } from "./options.ts";
import { LostPlace, parse, readRequest } from "./request.ts";
import { type Reply, serve } from "./serve.ts";

/** The pieces to send, the status that the command would have, and whether another request can follow. */
export interface Answer {
  readonly pieces: Uint8Array[];
  readonly status: number;
  readonly isLast?: boolean;
}

const lineOf = (value: unknown): Uint8Array => new TextEncoder().encode(`${jsonText(value)}\n`);

/** A reply whose bytes follow its line, or lie within it as base64. */
function piecesOf({ seed, output, ...fields }: Reply, attaches: boolean): Uint8Array[] {
  const field = (bytes?: Uint8Array): unknown =>
    bytes && (attaches ? { bytes: bytes.length } : bytes.toBase64());
  const line = lineOf({ ...fields, seed: field(seed), output: field(output) });
  return attaches ? [line, ...[seed, output].flatMap((bytes) => bytes ? [bytes] : [])] : [line];
}

/** The answer to the request that a line begins. What must be cleared once it is sent goes into `secrets`. */
export async function answer(
  line: { text: string } | "too long",
  stdin: StdinReader,
  resources: ResourceFlags,
  secrets: Uint8Array[],
): Promise<Answer> {
  let id: unknown;
  let warnings: string[] | undefined;
  try {
    const json = parse(line);
    id = json?.id;
    const request = readRequest((line as { text: string }).text, json, stdin, secrets);
    warnings = messages.collected = request.command ? [] : undefined;
    const reply = await serve(request, { ...resources, ...optionsOf(request) }, secrets);
    return {
      pieces: piecesOf({ id, ...reply, warnings }, !!request.command),
      status: reply.ok === false ? 1 : 0,
    };
  } catch (failure) {
    const error = outcomeOf(failure);
    return {
      pieces: [lineOf({ id, error, warnings })],
      status: error.status,
      isLast: failure instanceof LostPlace,
    };
  } finally {
    messages.collected = undefined;
  }
}
