/** Answers one request of `batch`. */
import { withSpelling } from "../../../lib/base/options/spelling.ts";
import type { Line } from "../../../lib/io/files/stdin_reader.ts";
import { statedPlan } from "../../../lib/run/inputs/planning.ts";
import type { RunOptions } from "../../../lib/run/options.ts";
import { outcomeOf } from "../../terminal/exit.ts";
import type { Exchange, Reply } from "./exchange.ts";
import { Inputs } from "./inputs.ts";
import { optionsOf } from "./options.ts";
import { LostPlace, parse, readRequest, type Request } from "./request.ts";
import { SERVERS } from "./serve.ts";

/** The last reply to a request that has been read. */
async function serve(request: Request, exchange: Exchange, resources: RunOptions): Promise<Reply> {
  if (request.command) exchange.warnings = [];
  // A plan may be asked for as a stream's, and then used on one block.
  if (request.plan?.stream && request.command !== "plan") {
    request = { ...request, plan: { ...statedPlan(optionsOf({ plan: request.plan })) } };
  }
  const options = { ...resources, ...optionsOf(request), onWarning: exchange.warn };
  const inputs = new Inputs(request, options);
  try {
    return await SERVERS[request.command ?? "extract"](request, inputs, options, exchange);
  } finally {
    inputs.close();
  }
}

/** The last reply to the request that a line begins. */
export async function answer(
  line: Line,
  exchange: Exchange,
  resources: RunOptions,
): Promise<Reply> {
  try {
    const json = parse(line);
    exchange.id = json?.id;
    const { text } = line as { text: string };
    const request = readRequest(text, json, exchange.stdin, exchange.secrets);
    return await withSpelling(
      request.spelling ?? "library",
      () => serve(request, exchange, resources),
    );
  } catch (failure) {
    exchange.isLast ||= failure instanceof LostPlace;
    return { error: outcomeOf(failure) };
  }
}
