/** Answers one request of `batch`. */
import { setSpelling } from "../../../lib/base/options/spelling.ts";
import type { Line } from "../../../lib/io/files/stdin_reader.ts";
import { statedPlan } from "../../../lib/run/inputs/planning.ts";
import type { RunOptions } from "../../../lib/run/options.ts";
import { outcomeOf } from "../../terminal/exit.ts";
import type { Exchange, Reply } from "./exchange.ts";
import { Inputs } from "./inputs.ts";
import { optionsOf } from "./options.ts";
import { LostPlace, parse, readRequest } from "./request.ts";
import { SERVERS } from "./serve.ts";

/** The last reply to the request that a line begins. */
export async function answer(
  line: Line,
  exchange: Exchange,
  resources: RunOptions,
): Promise<Reply> {
  let inputs: Inputs | undefined;
  try {
    setSpelling("library");
    const json = parse(line);
    exchange.id = json?.id;
    let request = readRequest(
      (line as { text: string }).text,
      json,
      exchange.stdin,
      exchange.secrets,
    );
    setSpelling(request.spelling ?? "library");
    if (request.command) exchange.warnings = [];
    // A plan may be asked for as a stream's, and then used on one block.
    if (request.plan?.stream && request.command !== "plan") {
      request = { ...request, plan: { ...statedPlan(optionsOf({ plan: request.plan })) } };
    }
    const options = { ...resources, ...optionsOf(request), onWarning: exchange.warn };
    inputs = new Inputs(request, options);
    return await SERVERS[request.command ?? "extract"](request, inputs, options, exchange);
  } catch (failure) {
    exchange.isLast ||= failure instanceof LostPlace;
    return { error: outcomeOf(failure) };
  } finally {
    inputs?.close();
  }
}
