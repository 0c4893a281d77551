import type { Exchange, Reply } from "./exchange.ts";
import type { Inputs } from "./inputs.ts";
import type { Options } from "./options.ts";
import type { Request } from "./request.ts";

/** Gives the last reply to a request. */
export type Server = (
  request: Request,
  inputs: Inputs,
  options: Options,
  exchange: Exchange,
) => Promise<Reply>;
